package dev.weir.aggregator.disk;

import java.io.Closeable;
import java.io.IOException;

/** An open file, for one thread at a time. Others may open the same file for themselves. */
public interface DiskFile extends Closeable {
  long size() throws IOException;

  /** Reads exactly {@code length} bytes, or throws {@link java.io.EOFException}. */
  void read(long position, byte[] into, int offset, int length) throws IOException;

  /** After a failure, any part of the bytes may have been written. */
  void write(long position, byte[] from, int offset, int length) throws IOException;

  void truncate(long size) throws IOException;

  void sync() throws IOException;
}
