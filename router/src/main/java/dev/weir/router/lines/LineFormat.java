package dev.weir.router.lines;

/** A protocol's syntax. It feeds the ingest that it was made with, on the parser's thread. */
public interface LineFormat {
  /** A new request has begun, so every series that was kept is gone. */
  default void beginBatch() {}

  /** Whether it remembers so many series that the batch should end, though it may hold few. */
  default boolean isFull() {
    return false;
  }

  /** The lines that follow came from this {@link dev.weir.router.pods.SourceAddress}. */
  default void source(long address) {}

  /** Reads a line that is not empty and has no line ending. A bad one is counted, not thrown. */
  void line(byte[] bytes, int from, int to, Stamps stamps);
}
