/** What the client's packages share. Not offered to applications: it may change at any time. */
package dev.weir.client.internal;
