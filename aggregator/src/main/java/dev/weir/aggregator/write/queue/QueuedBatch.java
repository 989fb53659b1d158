package dev.weir.aggregator.write.queue;

import dev.weir.aggregator.write.encode.Batch;

/**
 * Where a batch lies in its flush's file.
 *
 * @param markPosition the byte that says whether it is settled
 */
public record QueuedBatch(
    long flushId, Batch batch, long position, int length, int checksum, long markPosition) {}
