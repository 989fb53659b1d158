package dev.weir.router.usage;

import dev.weir.common.hash.Hashes;
import org.jspecify.annotations.Nullable;

/**
 * Outputs of one view on their way to {@link PendingHashes}. Each goes into a sketch for every one
 * of its labels, so a few are gathered and then handed on sketch by sketch, in runs whose cache
 * misses overlap. For one thread.
 */
final class PendingOutputs {
  private static final int CAPACITY = 64;

  private final PendingHashes pending;
  private final long[] outputs = new long[CAPACITY];
  // For each label, the outputs' hashes without it.
  private final long[][] withoutLabel = new long[LabelSketches.MAX_LABELS][CAPACITY];
  private @Nullable ViewTally view;
  private LabelSketches sketches = LabelSketches.NONE;
  private int size;

  PendingOutputs(PendingHashes pending) {
    this.pending = pending;
  }

  @SuppressWarnings("ReferenceEquality") // Neither has an equality but its identity.
  void add(ViewTally ofView, long identity, OutputLabels labels) {
    LabelSketches current = ofView.without;
    if (ofView != view || current != sketches || size == CAPACITY) {
      handOn();
      view = ofView;
      sketches = current;
    }
    outputs[size] = Hashes.mix(identity);
    for (int i = 0; i < current.size(); i++) {
      withoutLabel[i][size] = Hashes.mix(identity - labels.shareOf(current.nameHash(i), i));
    }
    size++;
  }

  void handOn() {
    if (view != null) {
      pending.addAll(view.flow, view.outputs, outputs, size);
      for (int i = 0; i < sketches.size(); i++) {
        pending.addAll(view.flow, sketches.sketch(i), withoutLabel[i], size);
      }
    }
    clear();
  }

  void clear() {
    view = null;
    sketches = LabelSketches.NONE;
    size = 0;
  }
}
