package dev.weir.query.internal.gateway.eval;

import dev.weir.query.internal.gateway.api.MemoryBudget;
import java.util.Map;

/** Makes one query's series, within its memory and for as long as its answer is wanted. */
final class Workspace {
  private static final int SERIES_BYTES = 300;
  private static final int LABEL_BYTES = 110;

  private final MemoryBudget.Account memory;
  private final SampleSource store;

  Workspace(MemoryBudget.Account memory, SampleSource store) {
    this.memory = memory;
    this.store = store;
  }

  /** All gaps. */
  Series series(Map<String, String> labels, int steps) {
    checkWanted();
    long bytes = SERIES_BYTES + (long) steps * Double.BYTES;
    for (Map.Entry<String, String> label : labels.entrySet()) {
      bytes += LABEL_BYTES + label.getKey().length() + label.getValue().length();
    }
    charge(bytes);
    return new Series(labels, steps);
  }

  void charge(long bytes) {
    memory.charge(bytes);
  }

  Samples samples() {
    return new Samples(memory);
  }

  void checkWanted() {
    store.checkWanted();
  }
}
