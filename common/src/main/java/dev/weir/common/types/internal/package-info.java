/**
 * Remembers what senders have said of their metrics, and spreads it through the cluster. May use
 * {@code cluster} and {@code ring}; no file I/O.
 */
package dev.weir.common.types.internal;
