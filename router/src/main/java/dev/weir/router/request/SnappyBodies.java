package dev.weir.router.request;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.bytes.MalformedException;
import java.io.IOException;
import java.util.Arrays;
import java.util.zip.CRC32C;
import org.xerial.snappy.Snappy;

/**
 * Decompresses snappy's block and framed formats. The library's own framed reader allocates
 * whatever length a chunk claims, so the frames are walked here.
 */
final class SnappyBodies {
  private static final byte[] FRAMED_MAGIC = {-1, 6, 0, 0, 's', 'N', 'a', 'P', 'p', 'Y'};
  private static final int COMPRESSED_CHUNK = 0;
  private static final int PLAIN_CHUNK = 1;
  private static final int FIRST_SKIPPABLE_CHUNK = 0x80;
  private static final int CHECKSUM_MASK = 0xa282ead8;
  // The densest element copies 64 bytes and takes 3.
  private static final long MAX_RATIO = 22;

  private SnappyBodies() {}

  static boolean isFramed(Body sent) {
    int magic = FRAMED_MAGIC.length;
    return sent.size() >= magic && Arrays.equals(sent.array(), 0, magic, FRAMED_MAGIC, 0, magic);
  }

  /** What a block says that it holds; 0 if it does not say. */
  static long claimedBytes(Body block) {
    try {
      return new ByteReader(block.array(), 0, block.size()).getVarint();
    } catch (MalformedException e) {
      return 0;
    }
  }

  static void decompress(Body sent, Body plain) throws IOException, Refusal {
    if (isFramed(sent)) {
      frames(sent.array(), sent.size(), plain);
    } else {
      block(sent.array(), 0, sent.size(), plain);
    }
  }

  private static void block(byte[] in, int offset, int length, Body plain)
      throws IOException, Refusal {
    long claimed = Integer.toUnsignedLong(Snappy.uncompressedLength(in, offset, length));
    if (claimed > MAX_RATIO * length) {
      throw new IOException("the block at byte " + offset + " claims an impossible length");
    }
    int at = plain.reserve((int) Math.min(claimed, Integer.MAX_VALUE));
    Snappy.uncompress(in, offset, length, plain.array(), at);
  }

  private static void frames(byte[] in, int size, Body plain) throws IOException, Refusal {
    CRC32C checksum = new CRC32C();
    for (int at = 0; at < size; ) {
      int data = at + Integer.BYTES;
      int length = data <= size ? Bytes.getInt(in, at) >>> 8 : 0;
      if (length > size - data) {
        throw new IOException("the chunk at byte " + at + " is cut short");
      }
      int type = in[at] & 0xff;
      if (type < FIRST_SKIPPABLE_CHUNK) {
        if (type > PLAIN_CHUNK || length < Integer.BYTES) {
          throw new IOException("the chunk at byte " + at + " is of no known kind");
        }
        int from = plain.size();
        chunk(type, in, data + Integer.BYTES, length - Integer.BYTES, plain);
        checksum.reset();
        checksum.update(plain.array(), from, plain.size() - from);
        int masked = Integer.rotateRight((int) checksum.getValue(), 15) + CHECKSUM_MASK;
        if (masked != Bytes.getInt(in, data)) {
          throw new IOException("the chunk at byte " + at + " fails its checksum");
        }
      }
      at = data + length;
    }
  }

  private static void chunk(int type, byte[] in, int offset, int length, Body plain)
      throws IOException, Refusal {
    if (type == COMPRESSED_CHUNK) {
      block(in, offset, length, plain);
    } else {
      int at = plain.reserve(length);
      System.arraycopy(in, offset, plain.array(), at, length);
    }
  }
}
