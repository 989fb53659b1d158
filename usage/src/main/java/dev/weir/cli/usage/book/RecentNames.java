package dev.weir.cli.usage.book;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** Names that are remembered for as long as a {@link DistinctWindow} remembers a hash. */
final class RecentNames {
  private static final int MAX_NAMES = 256;
  private static final int ENTRY_BYTES = 96;

  private final Map<String, Integer> generationsLeft = new HashMap<>(2);

  void add(String name) {
    if (generationsLeft.size() < MAX_NAMES || generationsLeft.containsKey(name)) {
      generationsLeft.put(name, DistinctWindow.GENERATIONS);
    }
  }

  void age() {
    generationsLeft.replaceAll((name, left) -> left - 1);
    generationsLeft.values().removeIf(left -> left == 0);
  }

  Set<String> names() {
    return generationsLeft.keySet();
  }

  long bytes() {
    return ENTRY_BYTES * (1L + generationsLeft.size());
  }
}
