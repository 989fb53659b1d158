package dev.weir.common.frame;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.frame.internal.FamilyTraits;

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

  private int traitsOffset;
  private int traitsLength;

  FamilyView() {}

  void wrap(byte[] bytes, int offset, int length) {
    in.wrap(bytes, offset, length);
    for (int i = 0; i < FIELDS; i++) {
      lengths[i] = in.getLength();
      offsets[i] = in.skip(lengths[i]);
    }
    traitsOffset = in.position();
    traitsLength = in.remaining();
  }

  public void readTraits(FamilyTraits into) {
    in.wrap(in.array(), traitsOffset, traitsLength);
    into.read(in);
  }

  public int offset(Field field) {
    return offsets[field.ordinal()];
  }

  public int length(Field field) {
    return lengths[field.ordinal()];
  }
}
