package dev.weir.aggregator.checkpoint;

import dev.weir.aggregator.disk.DiskFile;
import java.io.IOException;
import java.io.InputStream;

/** Reads a stretch of a file. */
final class FileInput extends InputStream {
  private final DiskFile file;
  private final long end;
  private long position;

  FileInput(DiskFile file, long from, long end) {
    this.file = file;
    this.position = from;
    this.end = end;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (position == end) {
      return length == 0 ? 0 : -1;
    }
    int count = (int) Math.min(length, end - position);
    file.read(position, into, offset, count);
    position += count;
    return count;
  }
}
