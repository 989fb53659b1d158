/** Tells of data that Weir writes although it may be wrong. May use {@code rules}; no I/O. */
package dev.weir.common.warning.internal;
