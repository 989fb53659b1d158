package dev.weir.aggregator.cold;

import dev.weir.common.bytes.Bytes;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/**
 * A reusable key and value as the map holds them: the row's ordinal, a checksum, then its bytes.
 *
 * <p>The checksum is Weir's because Chronicle Map removes an entry that fails its own. That would
 * uncover the row's value in an older generation, and what came since would be counted twice.
 */
final class StoredRow {
  static final int HEADER_BYTES = 8;

  private static final int CHECKSUM_AT = 4;

  final byte[] key = new byte[Long.BYTES];
  ByteBuffer stored = ByteBuffer.allocate(256);
  private final CRC32C crc = new CRC32C();

  void setKey(long newKey) {
    Bytes.setLong(key, 0, newKey);
  }

  void setValue(int ordinal, byte[] value, int offset, int length) {
    if (stored.capacity() < HEADER_BYTES + length) {
      stored = ByteBuffer.allocate(HEADER_BYTES + length);
    }
    stored.clear().limit(HEADER_BYTES + length);
    System.arraycopy(value, offset, stored.array(), HEADER_BYTES, length);
    Bytes.setInt(stored.array(), 0, ordinal);
    Bytes.setInt(stored.array(), CHECKSUM_AT, checksum());
  }

  /** Its place in the order in which keys came to its generation, from 1. */
  int ordinal() {
    return valueLength() < 0 ? 0 : Bytes.getInt(stored.array(), 0);
  }

  boolean isSound() {
    return valueLength() >= 0 && Bytes.getInt(stored.array(), CHECKSUM_AT) == checksum();
  }

  int valueLength() {
    return stored.limit() - HEADER_BYTES;
  }

  private int checksum() {
    crc.reset();
    crc.update(key, 0, key.length);
    crc.update(stored.array(), HEADER_BYTES, valueLength());
    return (int) crc.getValue();
  }
}
