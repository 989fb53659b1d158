/** Finds targets in files and in DNS, for as long as jobs ask for them. */
package dev.weir.router.discovery.internal;
