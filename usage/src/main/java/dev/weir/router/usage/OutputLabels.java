package dev.weir.router.usage;

/** The labels of one output, as hashes and the places of their names. Reusable. */
public final class OutputLabels {
  final long[] nameHashes = new long[LabelSketches.MAX_LABELS];
  final byte[][] names = new byte[LabelSketches.MAX_LABELS][];
  final int[] offsets = new int[LabelSketches.MAX_LABELS];
  final int[] lengths = new int[LabelSketches.MAX_LABELS];
  int size;
  private final long[] shares = new long[LabelSketches.MAX_LABELS];

  public void clear() {
    size = 0;
  }

  /** {@code share} is what the label adds to the output's identity, which is a sum. */
  public void add(long nameHash, byte[] name, int offset, int length, long share) {
    if (size < shares.length) {
      nameHashes[size] = nameHash;
      names[size] = name;
      offsets[size] = offset;
      lengths[size] = length;
      shares[size++] = share;
    }
  }

  /** What the labels together add to the output's identity. */
  public long sum() {
    long sum = 0;
    for (int i = 0; i < size; i++) {
      sum += shares[i];
    }
    return sum;
  }

  /** 0 for a label that the output lacks. The likely place is tried first. */
  long shareOf(long nameHash, int likely) {
    if (likely < size && nameHashes[likely] == nameHash) {
      return shares[likely];
    }
    for (int i = 0; i < size; i++) {
      if (nameHashes[i] == nameHash) {
        return shares[i];
      }
    }
    return 0;
  }
}
