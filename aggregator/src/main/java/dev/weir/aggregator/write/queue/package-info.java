/** Keeps one destination's batches on disk until they are delivered. May use {@code encode}. */
package dev.weir.aggregator.write.queue;
