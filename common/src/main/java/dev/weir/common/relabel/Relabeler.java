package dev.weir.common.relabel;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.labels.Labels;
import java.util.Arrays;
import java.util.List;

/**
 * Applies Prometheus relabelling. It belongs to one thread. The regular expressions' results are
 * remembered by their input, so it allocates only for text that it has not met lately.
 */
public final class Relabeler {
  private static final byte[] TEMPORARY = "__tmp".getBytes(UTF_8);

  private final ResultCache cache;
  private final StepRunner[] steps;

  public Relabeler(List<RelabelStep> steps) {
    this(steps, new ResultCache());
  }

  private Relabeler(List<RelabelStep> steps, ResultCache cache) {
    this.cache = cache;
    this.steps = new StepRunner[steps.size()];
    for (int i = 0; i < steps.size(); i++) {
      this.steps[i] = new StepRunner(steps.get(i), cache.newStep(), cache);
    }
  }

  /** Another for the same thread, which remembers its results within the same bound. */
  public Relabeler sibling(List<RelabelStep> otherSteps) {
    return new Relabeler(otherSteps, cache);
  }

  public boolean isEmpty() {
    return steps.length == 0;
  }

  /**
   * Changes the labels in place, and returns false if a step drops the series. The caller checks
   * that what is left has a name and is within the limits.
   */
  public boolean apply(Labels labels) {
    for (StepRunner step : steps) {
      if (!step.apply(labels)) {
        return false;
      }
    }
    removeTemporaryLabels(labels);
    return true;
  }

  /** By Prometheus's convention, {@code __tmp*} labels only carry a value from step to step. */
  private void removeTemporaryLabels(Labels labels) {
    for (int i = labels.size() - 1; i >= 0 && steps.length > 0; i--) {
      int at = labels.nameOffset(i);
      if (labels.nameLength(i) >= TEMPORARY.length
          && Arrays.equals(
              labels.bytes(), at, at + TEMPORARY.length, TEMPORARY, 0, TEMPORARY.length)) {
        labels.remove(i);
      }
    }
  }
}
