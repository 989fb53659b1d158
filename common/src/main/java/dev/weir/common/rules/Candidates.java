package dev.weir.common.rules;

/** The positions of the rules that the index proposes for one series, each once. */
final class Candidates {
  private final int[] positions;
  private final boolean[] present;
  private int size;

  Candidates(int rules) {
    positions = new int[rules];
    present = new boolean[rules];
  }

  void clear() {
    while (size > 0) {
      present[positions[--size]] = false;
    }
  }

  void add(int position) {
    if (!present[position]) {
      present[position] = true;
      positions[size++] = position;
    }
  }

  int size() {
    return size;
  }

  int get(int index) {
    return positions[index];
  }
}
