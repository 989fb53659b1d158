package dev.weir.aggregator.write.queue;

/** What the queue keeps in memory about one file. */
final class QueuedFlush {
  private static final long BLOCK_BYTES = 4096;

  final long id;
  final long committedMillis;

  /** In whole blocks, which also bounds how many files a queue can have. */
  final long diskBytes;

  long pendingSamples;
  boolean damaged;

  QueuedFlush(long id, long committedMillis, long fileBytes, long pendingSamples) {
    this.id = id;
    this.committedMillis = committedMillis;
    this.diskBytes = (fileBytes + BLOCK_BYTES - 1) / BLOCK_BYTES * BLOCK_BYTES;
    this.pendingSamples = pendingSamples;
  }
}
