package dev.weir.aggregator.engine.cell;

import dev.weir.common.frame.HistogramPoint;

/** A histogram in working form: what explicit and exponential buckets have in common. */
public abstract class Buckets<B extends Buckets<B>> implements Cell<B> {
  // A sender that adds the same numbers in another order must not seem to have been reset.
  private static final double ROUNDING = 1e-12;

  /** NaN while no sender has given one. */
  double sum = Double.NaN;

  /** Becomes that point. Returns false, in no particular state, if it is not a valid histogram. */
  public abstract boolean set(HistogramPoint point);

  /** The reverse of {@link #set}. */
  public abstract void copyTo(HistogramPoint point);

  public abstract double count();

  /** Empties the buckets but keeps their layout, as the baseline of a series does. */
  public abstract void zero();

  /** Takes on as much of the other's layout as absorbing it would, but none of its counts. */
  public abstract void adoptLayout(B other);

  abstract boolean subtractCounts(B earlier);

  abstract boolean hasNegativeValues();

  public final boolean hasSum() {
    return !Double.isNaN(sum);
  }

  /** 0 where there is none. */
  public final double sum() {
    return hasSum() ? sum : 0;
  }

  /**
   * Leaves what was added since an earlier point of the same series. Returns false, with both in no
   * particular state, if the series was reset in between.
   *
   * @param sameStart whether the sender vouches for one run, by giving both the same start time
   */
  public final boolean subtract(B earlier, boolean sameStart) {
    Buckets<B> before = earlier;
    boolean mayFall = sum < 0 || before.sum < 0 || hasNegativeValues();
    boolean sumFell = fell(before.sum, sum);
    if (!subtractCounts(earlier)) {
      return false;
    }
    if (sumFell && !mayFall && !(sameStart && count() > 0)) {
      return false;
    }
    if (hasSum()) {
      double added = before.hasSum() ? sum - before.sum : 0;
      sum = sumFell ? added : Math.max(0, added);
    }
    return true;
  }

  /** Whether no bucket of the other holds more. It leaves both in no particular state. */
  public final boolean covers(B other) {
    return subtractCounts(other);
  }

  final void setSum(double given) {
    sum = Double.isFinite(given) ? given : Double.NaN;
  }

  final void addSum(double added) {
    if (!Double.isNaN(added)) {
      sum = Math.max(-Double.MAX_VALUE, Math.min(Double.MAX_VALUE, sum() + added));
    }
  }

  final void zeroSum() {
    sum = hasSum() ? 0 : Double.NaN;
  }

  static boolean fell(double before, double after) {
    return after < before - Math.abs(before) * ROUNDING;
  }

  /** Counts are 64-bit integers at the source, so no sum of valid ones can overflow. */
  static boolean isCount(double value) {
    return value >= 0 && value <= 0x1p64;
  }
}
