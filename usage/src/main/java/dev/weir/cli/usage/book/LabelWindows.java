package dev.weir.cli.usage.book;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/** A window for each of some labels. */
final class LabelWindows {
  private static final int MAX_LABELS = 64;
  private static final int ENTRY_BYTES = 80;

  private final Map<String, DistinctWindow> byLabel = new HashMap<>(4);

  /** Takes up those of the labels that are new, while there is room. */
  void open(Set<String> labels, Supplier<DistinctWindow> start) {
    for (String label : labels) {
      if (byLabel.size() < MAX_LABELS) {
        byLabel.computeIfAbsent(label, unused -> start.get());
      }
    }
  }

  void forEach(BiConsumer<String, DistinctWindow> action) {
    byLabel.forEach(action);
  }

  void age() {
    byLabel.values().removeIf(DistinctWindow::age);
  }

  void keepOnly(Set<String> labels) {
    byLabel.keySet().retainAll(labels);
  }

  Map<String, Long> estimates() {
    Map<String, Long> estimates = new HashMap<>();
    byLabel.forEach((label, window) -> estimates.put(label, window.estimate()));
    return estimates;
  }

  long bytes() {
    long total = 0;
    for (Map.Entry<String, DistinctWindow> label : byLabel.entrySet()) {
      total += ENTRY_BYTES + label.getKey().length() + label.getValue().bytes();
    }
    return total;
  }
}
