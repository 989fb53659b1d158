package dev.weir.aggregator.lease.internal;

/**
 * One reading of both clocks. Durations go by the steady one, and timestamps by the wall's.
 *
 * @param steady never negative, so {@link #NEVER} is before every moment
 */
record Moment(long steady, long wall) implements Comparable<Moment> {
  static final Moment NEVER = new Moment(Long.MIN_VALUE / 2, 0);

  long since(Moment earlier) {
    return steady - earlier.steady;
  }

  Moment orLater(Moment other) {
    return other.steady > steady ? other : this;
  }

  @Override
  public int compareTo(Moment other) {
    return Long.compare(steady, other.steady);
  }
}
