package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.history.RowTable;
import dev.weir.common.frame.internal.HistogramPart;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The oldest waiting report of a histogram, laid beside its parts' rows. It works out what each
 * part adds, so that they reset as one and stay a valid histogram. Reused, for one thread.
 */
final class Report {
  /** What the report does to its histogram. */
  enum Change {
    GROWTH,
    DIP,
    RESET
  }

  /** One series of the histogram. */
  static final class Part {
    int row;
    HistogramPart kind = HistogramPart.NONE;

    /** Infinite for the count. */
    double bound;

    /** NaN if it is missing. */
    double value;

    long rowNanos;

    /** Whether its row holds an earlier value, as it was reported, and so can show a fall. */
    boolean comparable;

    /** Whether its row holds another value than was reported at the row's time. */
    boolean raised;

    /** Whether this is the first value that it is counted from. */
    boolean isNew;

    /** Whether that value is in a later report. */
    boolean isAhead;

    boolean young;
    double before;
    double after;
    double added;

    boolean isPresent() {
      return !Double.isNaN(value);
    }

    boolean isSum() {
      return kind == HistogramPart.SUM;
    }
  }

  // Exporters that read their buckets one by one can be off by an observation or two.
  private static final double RACE = 1e-3;

  private final List<Part> parts = new ArrayList<>();
  private int size;
  private long timeNanos;
  // Of the rows that have been counted from.
  private long newestNanos;

  int size() {
    return size;
  }

  Part get(int index) {
    return parts.get(index);
  }

  long timeNanos() {
    return timeNanos;
  }

  /** Every part must have its row in memory. Without a waiting report, all are missing. */
  void load(PartsRow histogram, boolean waiting) {
    RowTable rows = histogram.shard().rows;
    size = histogram.parts();
    timeNanos = waiting ? histogram.get(0, PartsRow.ReportField.TIME_NANOS) : 0;
    newestNanos = 0;
    for (int i = 0; i < size; i++) {
      if (i == parts.size()) {
        parts.add(new Part());
      }
      Part part = parts.get(i);
      part.row = histogram.rowOf(i);
      part.kind = histogram.kind(i);
      part.bound =
          part.kind == HistogramPart.BUCKET
              ? histogram.shard().outputOf(part.row).bound()
              : Double.POSITIVE_INFINITY;
      part.value = waiting ? histogram.value(0, i) : Double.NaN;
      part.rowNanos = rows.timeNanos(part.row);
      part.before = Double.longBitsToDouble(rows.valueBits(part.row));
      boolean unfolded = histogram.partIs(i, PartsRow.NEW);
      // A series that comes late may begin with values from before the others were reset.
      part.isNew =
          unfolded
              && part.isPresent()
              && timeNanos >= Math.max(part.rowNanos, histogram.get(PartsRow.Field.FIRST_NANOS));
      part.before = part.isNew ? part.value : part.before;
      part.isAhead = unfolded && !part.isNew;
      part.young = histogram.partIs(i, PartsRow.YOUNG);
      part.raised = histogram.partIs(i, PartsRow.RAISED);
      part.comparable = part.isPresent() && !unfolded && timeNanos > part.rowNanos && !part.raised;
      newestNanos = unfolded ? newestNanos : Math.max(newestNanos, part.rowNanos);
    }
  }

  /** The count that the rows hold, or else the highest bucket, or else the sum. */
  double countBefore() {
    return count(part -> part.before);
  }

  /** The same, once the report has been {@linkplain #settle settled}. */
  double countAfter() {
    return count(part -> part.after);
  }

  boolean isAllNew() {
    for (int i = 0; i < size; i++) {
      if (!parts.get(i).isNew && !parts.get(i).isAhead) {
        return false;
      }
    }
    return true;
  }

  /** Whether its counts would all count in full. A large sum says nothing of a histogram's age. */
  boolean isAllYoung() {
    for (int i = 0; i < size; i++) {
      Part part = parts.get(i);
      if (part.isNew && !part.young && (!part.isSum() || isSumAlone())) {
        return false;
      }
    }
    return true;
  }

  Change change(boolean hasStart, Falls falls) {
    double count = countBefore();
    double largestFall = 0;
    double growth = 0;
    boolean bucketRose = false;
    boolean bucketFell = false;
    Part lower = null;
    for (int i = 0; i < size; i++) {
      Part part = parts.get(i);
      if (part.raised && timeNanos > newestNanos && part.before - part.value >= count / 8) {
        return Change.RESET;
      }
      if (part.comparable && !part.isSum()) {
        double own = part.value - part.before - (lower == null ? 0 : lower.value - lower.before);
        boolean isBucket = lower == null || lower.bound < part.bound;
        // Rows from different reports say nothing of the bucket between them.
        boolean isKnown = isBucket && (lower == null || lower.rowNanos == part.rowNanos);
        bucketRose |= isKnown && part.rowNanos == newestNanos && own > 0;
        bucketFell |= isKnown && lower != null && own < -RACE * count;
        largestFall = Math.max(largestFall, part.before - part.value);
        growth = Math.max(growth, part.value - part.before);
        lower = part;
      }
    }
    if (largestFall > 0) {
      return !bucketRose && Falls.isSlight(count, count - largestFall) ? Change.DIP : Change.RESET;
    }
    Part sum = parts.get(size - 1);
    if (bucketFell || !sum.isSum() || !sum.comparable || sum.value >= sum.before) {
      return bucketFell ? Change.RESET : Change.GROWTH;
    }
    boolean slight = Falls.isSlight(sum.before, sum.value);
    boolean hasTop = lower != null && lower.bound == parts.get(size - 2).bound;
    boolean goesOn = hasTop && falls.goesOn(count, count + growth);
    if (sum.value < 0
        || sum.before < 0
        || hasNegativeValues()
        || (growth > 0 && (slight || hasStart || goesOn))) {
      return Change.GROWTH;
    } else if (isSumAlone()) {
      return slight ? Change.DIP : Change.RESET;
    } else if (hasTop && !goesOn && sum.before - sum.value > RACE * sum.before) {
      return Change.RESET;
    }
    // The counts that could explain it are missing, so it waits for the next report.
    sum.comparable = false;
    sum.value = Double.NaN;
    return Change.GROWTH;
  }

  /**
   * Works out the values that the rows take. A missing part keeps its own, unless that is too low.
   */
  void settle(Change change) {
    double floor = 0;
    for (int i = 0; i < size; i++) {
      Part part = parts.get(i);
      boolean restarts = change == Change.RESET && (part.isNew || timeNanos > part.rowNanos);
      part.before = restarts ? 0 : part.before;
      if (change == Change.DIP || !part.isPresent() || part.isAhead) {
        part.after = part.before;
      } else {
        part.after =
            part.comparable || part.isNew || restarts
                ? part.value
                : Math.max(part.before, part.value);
      }
      if (!part.isSum() && !part.isAhead && change != Change.DIP) {
        floor = Math.max(floor, part.after);
        part.after = floor;
      }
    }
    // The count and +Inf are the same number, as are two spellings of a bound.
    for (int i = size - 1; i > 0 && change != Change.DIP; i--) {
      Part upper = parts.get(i);
      Part lower = parts.get(i - 1);
      if (!upper.isSum() && !upper.isAhead && !lower.isAhead && lower.bound == upper.bound) {
        lower.after = upper.after;
      }
    }
  }

  /**
   * Follows {@link #settle}. A bucket that is new to a running histogram adds what the one below
   * does, which is all that is known of it.
   *
   * @param fromZero whether the new parts count in full
   */
  void subtract(boolean fromZero) {
    double lowerAdded = 0;
    double lowerBefore = 0;
    double lowerBound = Double.NaN;
    for (int i = 0; i < size; i++) {
      Part part = parts.get(i);
      boolean isBucket = part.kind == HistogramPart.BUCKET;
      if (part.isNew && fromZero) {
        part.added = part.after - (isBucket ? lowerBefore : 0);
      } else if (part.isNew || part.isAhead) {
        part.added =
            isBucket || (part.isNew && part.bound == lowerBound && !part.isSum()) ? lowerAdded : 0;
      } else {
        part.added = part.after - part.before;
        lowerBefore = part.before;
      }
      lowerAdded = part.added;
      lowerBound = part.bound;
    }
  }

  /** Makes each new part add what it would as a counter of its own. */
  void subtractEachAlone() {
    for (int i = 0; i < size; i++) {
      Part part = parts.get(i);
      part.added = part.isNew ? (part.young ? part.after : 0) : part.after - part.before;
    }
  }

  /** Whether it has the count at its own time, so that replicas can be compared by it. */
  boolean hasCount() {
    double count = countAfter();
    Part top = parts.get(size > 1 && parts.get(size - 1).isSum() ? size - 2 : size - 1);
    for (int i = 0; i < size; i++) {
      Part part = parts.get(i);
      if (part.bound == top.bound
          && part.isSum() == top.isSum()
          && part.value == count
          && timeNanos >= part.rowNanos) {
        return true;
      }
    }
    return false;
  }

  /** Counts from another replica's rows. Returns false if they are not of this run. */
  boolean subtract(Report former) {
    if (!Falls.isSlight(former.countBefore(), countAfter())
        && countAfter() < former.countBefore()) {
      return false;
    }
    for (int i = 0; i < size; i++) {
      Part part = parts.get(i);
      Part its = former.find(part.kind, part.bound);
      if (its == null || part.isAhead) {
        return false;
      }
    }
    for (int i = 0; i < size; i++) {
      Part part = parts.get(i);
      double before = Objects.requireNonNull(former.find(part.kind, part.bound)).before;
      // Where the other had got further, that much has been counted.
      part.after =
          part.isSum() && part.isPresent() && countAfter() > former.countBefore()
              ? part.after
              : Math.max(part.after, before);
      part.added = part.after - before;
    }
    return true;
  }

  /** Returns whether it would have added anything. */
  boolean addNothing() {
    boolean any = false;
    for (int i = 0; i < size; i++) {
      any |= parts.get(i).added != 0;
      parts.get(i).added = 0;
    }
    return any;
  }

  /** Gives the rows their new values. */
  void store(PartsRow histogram, Change change, long nowMillis) {
    RowTable rows = histogram.shard().rows;
    for (int i = 0; i < size && change != Change.DIP; i++) {
      Part part = parts.get(i);
      if (part.isAhead) {
        continue;
      }
      rows.setValueBits(part.row, Double.doubleToRawLongBits(part.after));
      if (part.isPresent() || change == Change.RESET) {
        // After a reset, what a missing part reported before it must no longer be taken.
        rows.setTimeNanos(
            part.row, Math.max(part.rowNanos, timeNanos - (part.isPresent() ? 0 : 1)));
        if (!part.isPresent()) {
          rows.see(part.row, nowMillis / 1000);
        }
        histogram.markPart(i, PartsRow.NEW | PartsRow.YOUNG | PartsRow.RAISED, false);
      }
      boolean isNewest = part.isPresent() && timeNanos >= part.rowNanos;
      boolean asReported =
          isNewest
              ? part.after == part.value
              : part.after == part.before && !(part.raised && change != Change.RESET);
      if (!part.isSum() && !asReported) {
        histogram.markPart(i, PartsRow.RAISED, true);
      }
    }
  }

  private @Nullable Part find(HistogramPart kind, double bound) {
    for (int i = 0; i < size; i++) {
      Part part = parts.get(i);
      if (part.kind == kind && part.bound == bound && !part.isAhead) {
        return part;
      }
    }
    return null;
  }

  private double count(ToDoubleFunction<Part> value) {
    double count = isSumAlone() ? value.applyAsDouble(parts.get(0)) : 0;
    for (int i = 0; i < size; i++) {
      Part part = parts.get(i);
      count = part.isSum() || part.isAhead ? count : Math.max(count, value.applyAsDouble(part));
    }
    return count;
  }

  private boolean isSumAlone() {
    return size == 1 && parts.get(0).isSum();
  }

  private boolean hasNegativeValues() {
    for (int i = 0; i < size && parts.get(i).bound <= 0; i++) {
      if (parts.get(i).value > 0 || parts.get(i).before > 0) {
        return true;
      }
    }
    return false;
  }
}
