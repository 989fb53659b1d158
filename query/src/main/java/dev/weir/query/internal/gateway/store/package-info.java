/**
 * Asks the store, and reads or edits its answers as they stream. May use {@code api}, {@code eval}
 * and {@code http}.
 */
package dev.weir.query.internal.gateway.store;
