package dev.weir.common.frame;

import dev.weir.common.bytes.ByteReader;

/** The fields of the current family, read in place from {@link ShareReader#bytes}. */
public final class FamilyView {
  /** In their order on the wire. */
  public enum Field {
    RECIPE,
    TENANT,
    LABELS,
    HELP,
    UNIT
  }

  private static final int FIELDS = Field.values().length;

  private final ByteReader in = new ByteReader();
  private final int[] offsets = new int[FIELDS];
  private final int[] lengths = new int[FIELDS];

  FamilyView() {}

  void wrap(byte[] bytes, int offset, int length) {
    in.wrap(bytes, offset, length);
    for (int i = 0; i < FIELDS; i++) {
      lengths[i] = in.getLength();
      offsets[i] = in.skip(lengths[i]);
    }
  }

  public int offset(Field field) {
    return offsets[field.ordinal()];
  }

  public int length(Field field) {
    return lengths[field.ordinal()];
  }
}
