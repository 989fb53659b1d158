package dev.weir.router.route.internal.sample;

import dev.weir.common.labels.Labels;
import dev.weir.router.route.Attributes;
import dev.weir.router.route.internal.labels.LabelListBuilder;
import dev.weir.router.route.internal.labels.LabelRows;
import dev.weir.router.route.internal.labels.LabelValidator;
import dev.weir.router.route.plan.Losses;
import java.util.ArrayList;
import java.util.List;

/** The exemplars that wait for their sample, with labels that a store accepts. */
public final class PendingExemplars {
  // A histogram usually has at most one for each bucket.
  private static final int MAX_PER_SAMPLE = 256;
  // OpenMetrics' limit on all the names and values together. Bytes are never fewer than characters.
  private static final int MAX_BYTES = 128;

  static final class Exemplar {
    final Labels labels = new Labels();
    double value;
    long timeNanos;
  }

  private final List<Exemplar> all = new ArrayList<>();
  private int size;

  public int size() {
    return size;
  }

  public Exemplar get(int index) {
    return all.get(index);
  }

  public void clear() {
    size = 0;
  }

  /** Where not all its labels fit, only the computed ones are kept: those are the trace's ids. */
  public void add(
      double value, long timeNanos, LabelListBuilder attributes, LabelValidator validator) {
    if (size == MAX_PER_SAMPLE || !Double.isFinite(value)) {
      return;
    }
    if (size == all.size()) {
      all.add(new Exemplar());
    }
    Exemplar exemplar = all.get(size++);
    exemplar.value = value;
    exemplar.timeNanos = timeNanos;
    attributes.settle();
    if (!collect(attributes.rows, false, validator, exemplar.labels)) {
      collect(attributes.rows, true, validator, exemplar.labels);
    }
  }

  /** Returns whether all fitted. */
  private static boolean collect(
      LabelRows rows, boolean onlyComputed, LabelValidator validator, Labels into) {
    int bytes = 0;
    into.clear();
    for (int row = 0; row < rows.size(); row++) {
      long found =
          rows.name(row).faults
              | validator.ofValue(rows.text(), rows.valueOffset(row), rows.valueLength(row));
      if ((found & Losses.REFUSALS) == 0 && (!onlyComputed || rows.is(row, Attributes.COMPUTED))) {
        bytes += rows.name(row).length() + rows.valueLength(row);
        if (bytes > MAX_BYTES) {
          return false;
        }
        rows.putInto(row, into);
      }
    }
    return true;
  }
}
