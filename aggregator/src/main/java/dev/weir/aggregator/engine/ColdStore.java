package dev.weir.aggregator.engine;

import dev.weir.common.bytes.ByteWriter;
import java.io.IOException;

/**
 * Idle rows, off the heap, as opaque values by row key. An entry is kept for at least {@code
 * forget_after} from its last {@link #put}; the engine ignores those that are out of date.
 *
 * <p>Shards may call {@link #get} at the same time. All other calls come from one thread, alone.
 */
public interface ColdStore extends AutoCloseable {
  /** Replaces {@code into} with the newest value. Nearly free while the store is empty. */
  boolean get(long key, ByteWriter into);

  void put(long key, byte[] value, int offset, int length, long nowMillis) throws IOException;

  /** Visits the newest value of every key. */
  void forEach(Visitor visitor) throws IOException;

  /** Makes every put so far durable. Called before each checkpoint; cheap if there was none. */
  void sync() throws IOException;

  /** Frees the space of entries older than {@code forget_after}. */
  void expire(long nowMillis);

  /** Whether files were found damaged or missing since the last call. */
  boolean lostRows();

  /** Safe on any thread. */
  long size();

  @Override
  void close();

  /** The bytes are valid during the call only. */
  @FunctionalInterface
  interface Visitor {
    void visit(long key, byte[] value, int offset, int length) throws IOException;
  }
}
