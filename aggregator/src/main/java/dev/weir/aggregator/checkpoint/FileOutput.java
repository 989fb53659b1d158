package dev.weir.aggregator.checkpoint;

import dev.weir.aggregator.disk.DiskFile;
import java.io.IOException;
import java.io.OutputStream;

/** Writes a file from its start. */
final class FileOutput extends OutputStream {
  private final DiskFile file;
  private long position;

  FileOutput(DiskFile file) {
    this.file = file;
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    file.write(position, bytes, offset, length);
    position += length;
  }
}
