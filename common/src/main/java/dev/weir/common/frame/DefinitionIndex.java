package dev.weir.common.frame;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.MalformedException;
import java.util.Arrays;

/** Where, in the share being read, each family or label set is defined. */
final class DefinitionIndex {
  // No request within RequestWriter.MAX_BYTES has more.
  private static final int MAX_ID = 1 << 24;

  private static final int IDENTITY = 0;
  private static final int PLACEMENT = 1;
  private static final int EXTENT = 2;
  private static final int FIELDS = 3;

  private long[] fields = new long[256 * FIELDS];

  void define(ByteReader in) {
    int id = in.getInt();
    if (id < 0 || id > MAX_ID) {
      throw new MalformedException("id " + id + " before byte " + in.position());
    }
    int at = id * FIELDS;
    if (at >= fields.length) {
      fields = Arrays.copyOf(fields, 2 * at);
    }
    fields[at + IDENTITY] = in.getLong();
    fields[at + PLACEMENT] = in.getLong();
    int length = in.getLength();
    fields[at + EXTENT] = (long) in.skip(length) << 32 | length;
  }

  long identity(int id) {
    return fields[id * FIELDS + IDENTITY];
  }

  long placement(int id) {
    return fields[id * FIELDS + PLACEMENT];
  }

  int offset(int id) {
    return (int) (fields[id * FIELDS + EXTENT] >>> 32);
  }

  int length(int id) {
    return (int) fields[id * FIELDS + EXTENT];
  }
}
