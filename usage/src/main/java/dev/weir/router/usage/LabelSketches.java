package dev.weir.router.usage;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.usage.Distinct;
import java.util.Arrays;

/** A sketch for each of some labels. The list is immutable, so it is read without a lock. */
final class LabelSketches {
  static final LabelSketches NONE = new LabelSketches(new long[0], new byte[0][], new Distinct[0]);
  static final int MAX_LABELS = 64;

  private static final int ENTRY_BYTES = 40;

  private final long[] nameHashes;
  private final byte[][] names;
  private final Distinct[] sketches;

  private LabelSketches(long[] nameHashes, byte[][] names, Distinct[] sketches) {
    this.nameHashes = nameHashes;
    this.names = names;
    this.sketches = sketches;
  }

  int size() {
    return sketches.length;
  }

  long nameHash(int index) {
    return nameHashes[index];
  }

  Distinct sketch(int index) {
    return sketches[index];
  }

  /** Looks at the likely place first: the series of a metric mostly have the same labels. */
  int indexOf(long nameHash, int likely) {
    return likely < nameHashes.length && nameHashes[likely] == nameHash
        ? likely
        : indexOf(nameHash);
  }

  int indexOf(long nameHash) {
    for (int i = 0; i < nameHashes.length; i++) {
      if (nameHashes[i] == nameHash) {
        return i;
      }
    }
    return -1;
  }

  LabelSketches with(long nameHash, byte[] name, Distinct sketch) {
    int last = size();
    var longer =
        new LabelSketches(
            Arrays.copyOf(nameHashes, last + 1),
            Arrays.copyOf(names, last + 1),
            Arrays.copyOf(sketches, last + 1));
    longer.nameHashes[last] = nameHash;
    longer.names[last] = name;
    longer.sketches[last] = sketch;
    return longer;
  }

  void drain(ByteWriter out) {
    for (int i = 0; i < size(); i++) {
      if (!sketches[i].isEmpty()) {
        out.putBoolean(true);
        out.putSized(names[i]);
        sketches[i].write(out);
        sketches[i].clear();
      }
    }
    out.putBoolean(false);
  }

  long bytes() {
    long total = 0;
    for (int i = 0; i < size(); i++) {
      total += ENTRY_BYTES + names[i].length + sketches[i].bytes();
    }
    return total;
  }
}
