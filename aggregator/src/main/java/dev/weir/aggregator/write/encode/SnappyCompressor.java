package dev.weir.aggregator.write.encode;

import dev.weir.common.bytes.ByteWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.xerial.snappy.Snappy;

/** Snappy's block format, between reused buffers. */
final class SnappyCompressor {
  private SnappyCompressor() {}

  static void append(ByteWriter plain, ByteWriter out) {
    int at = out.reserve(Snappy.maxCompressedLength(plain.size()));
    try {
      out.truncate(at + Snappy.compress(plain.array(), 0, plain.size(), out.array(), at));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Replaces {@code plain}. The bytes must be Weir's own, with their checksum verified. */
  static void expand(byte[] packed, int offset, int length, ByteWriter plain) {
    plain.clear();
    if (length == 0) {
      return;
    }
    try {
      plain.reserve(Snappy.uncompressedLength(packed, offset, length));
      Snappy.uncompress(packed, offset, length, plain.array(), 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
