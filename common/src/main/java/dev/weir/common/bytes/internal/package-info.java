/** Faults in stored bytes. */
package dev.weir.common.bytes.internal;
