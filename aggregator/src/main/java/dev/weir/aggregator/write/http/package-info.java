/** Carries requests to a real store, with its credentials. May use {@code send}. */
package dev.weir.aggregator.write.http;
