package dev.weir.router.request;

import dev.weir.common.bytes.Bytes;
import java.io.IOException;
import java.io.InputStream;

/** A request's bytes, in a borrowed array that grows up to the limit on a request. */
public final class Body implements AutoCloseable {
  private static final int GROWTH = 16;

  private final BodyPool pool;
  private byte[] bytes = Bytes.EMPTY;
  private int size;
  private long source;
  private long expectedBytes;

  Body(BodyPool pool) {
    this.pool = pool;
  }

  /** The backing array, which any write may replace. The body starts at 0. */
  /** The {@link dev.weir.router.pods.SourceAddress} that it came from. */
  public long source() {
    return source;
  }

  public void source(long address) {
    source = address;
  }

  public byte[] array() {
    return bytes;
  }

  public int size() {
    return size;
  }

  /** Keeps growth from overshooting. It takes no memory, since a sender may never deliver. */
  public void expect(long totalBytes) throws Refusal {
    checkLimit(totalBytes);
    expectedBytes = totalBytes;
  }

  /** Appends bytes of unspecified content and returns their offset. Call before {@link #array}. */
  public int reserve(int length) throws Refusal {
    int at = size;
    checkLimit((long) at + length);
    if (length > bytes.length - at) {
      grow(at + length);
    }
    size = at + length;
    return at;
  }

  public void truncate(int newSize) {
    size = newSize;
  }

  /** Appends all that is left of a stream. */
  public void readFrom(InputStream in) throws IOException, Refusal {
    if (!readUpTo(in, Integer.MAX_VALUE)) {
      throw Refusal.tooLarge(pool.maxRequestBytes());
    }
  }

  /** Returns true at the stream's end; else one byte past {@code maxBytes} has been consumed. */
  boolean readUpTo(InputStream in, int maxBytes) throws IOException, Refusal {
    int most = Math.min(maxBytes, pool.maxRequestBytes());
    while (true) {
      int room = Math.min(bytes.length, most) - size;
      int read = room > 0 ? in.read(bytes, size, room) : in.read();
      if (read < 0) {
        return true;
      } else if (room > 0) {
        size += read;
      } else if (size == most) {
        return false;
      } else {
        int at = reserve(1);
        bytes[at] = (byte) read;
      }
    }
  }

  /** Takes room for about this many bytes at once. */
  void presize(long likelyBytes) throws Refusal {
    int wanted = (int) Math.min(likelyBytes, pool.maxRequestBytes());
    if (wanted > bytes.length) {
      moveTo(pool.take(wanted));
    }
  }

  BodyPool pool() {
    return pool;
  }

  /** Gives the memory back, and leaves the body empty. */
  @Override
  public void close() {
    size = 0;
    moveTo(Bytes.EMPTY);
  }

  private void checkLimit(long totalBytes) throws Refusal {
    if (totalBytes > pool.maxRequestBytes()) {
      throw Refusal.tooLarge(pool.maxRequestBytes());
    }
  }

  private void grow(int neededBytes) throws Refusal {
    long ceiling = expectedBytes >= neededBytes ? expectedBytes : pool.maxRequestBytes();
    if (neededBytes <= BodyPool.MAX_POOLED_BYTES) {
      ceiling = Math.min(ceiling, BodyPool.MAX_POOLED_BYTES);
    }
    presize(Math.max(neededBytes, Math.min(ceiling, (long) GROWTH * bytes.length)));
  }

  private void moveTo(byte[] next) {
    System.arraycopy(bytes, 0, next, 0, size);
    if (bytes.length > 0) {
      pool.give(bytes);
    }
    bytes = next;
  }
}
