package dev.weir.aggregator.engine;

import static dev.weir.aggregator.engine.ReplicaRow.FOLLOWED;

import dev.weir.aggregator.engine.ReplicaRow.Field;
import dev.weir.aggregator.engine.rollup.Kind;

/**
 * Chooses which replica of a series counts. The first one heard is followed until it has been
 * silent for the failover time while another is heard. Every replica keeps its own rows meanwhile,
 * so only the step from one to the next needs care. For one thread.
 */
final class ReplicaElection {
  /** What becomes of a replica's point. */
  enum Outcome {
    /** It counts as any other. */
    COUNTS,
    IGNORED,
    /** It takes over, from a replica that counted the same thing: see {@link #formerSize}. */
    CONTINUES,
    /** It takes over, and its total says nothing about the other's. */
    BASELINE
  }

  /** One replica's point. Reused. */
  static final class Point {
    long replica;
    long series;
    long failoverMillis;

    /** The most that a slow series may stretch the failover time to. */
    long patienceMillis = Long.MAX_VALUE;

    long heardMillis;
    long timeNanos;

    /** A counter's value or a histogram's count; NaN for all that is not cumulative. */
    double size;

    /** Whether the size does not follow on from this replica's point before. */
    boolean startsAfresh;

    /** Whether it is some of a histogram, without the count that replicas are compared by. */
    boolean partial;

    /** Whether it is a stale marker, after which any other replica may take over at once. */
    boolean ends;
  }

  // In place of the followed replica's hearing time, once it has ended the series.
  private static final long ENDED = 0;
  private static final long UNKNOWN = Long.MAX_VALUE;
  private static final int WAITS_IF_BEHIND = 10;

  final Point point = new Point();

  private final ReplicaRow replicas = new ReplicaRow();
  private long formerReplica;
  private long formerSeries;
  private double formerSize;

  /** Of the replica that was followed before the last {@link #hear}. */
  long formerReplica() {
    return formerReplica;
  }

  long formerSeries() {
    return formerSeries;
  }

  double formerSize() {
    return formerSize;
  }

  /** Fills the {@link #point} in from a sample, as one that is not cumulative. */
  void describe(Sample sample) {
    point.replica = sample.traits.replica;
    point.series = sample.reader.series();
    point.failoverMillis = sample.traits.failoverMillis;
    // A gauge must change over before its value lapses, or the sum would be short of it.
    point.patienceMillis =
        sample.plan().kind() == Kind.GAUGE
            ? sample.state.options.gaugeHold().toMillis() / 2
            : Long.MAX_VALUE;
    point.heardMillis = sample.heardMillis;
    point.timeNanos = sample.reader.timeNanos();
    point.size = Double.NaN;
    point.startsAfresh = false;
    point.ends = sample.isStale();
  }

  /** Takes the {@link #point} into the series' row. */
  Outcome hear(Shard shard, int row) {
    replicas.wrap(shard.rows, row);
    int place = replicas.find(point.replica);
    if (point.ends && place != FOLLOWED) {
      formerReplica = 0;
      return Outcome.IGNORED;
    }
    place = place == ReplicaRow.NONE ? replicas.add(point.replica, shard, row) : place;
    formerReplica = replicas.get(FOLLOWED, Field.ID);
    formerSeries = replicas.get(FOLLOWED, Field.NOTE);
    formerSize = replicas.highSize(FOLLOWED);
    if (point.partial && !point.startsAfresh) {
      replicas.set(place, Field.HEARD_MILLIS, point.heardMillis);
      return place == FOLLOWED ? Outcome.COUNTS : Outcome.IGNORED;
    }
    if (place == FOLLOWED && isFromBeforeItTookOver()) {
      return Outcome.IGNORED;
    } else if (place == FOLLOWED) {
      follow();
      return Outcome.COUNTS;
    }
    compare(place);
    Outcome outcome = challenge(place);
    if (outcome == Outcome.IGNORED) {
      replicas.set(place, Field.HEARD_MILLIS, point.heardMillis);
      replicas.set(place, Field.TIME, point.timeNanos);
    } else {
      replicas.reset(place, formerReplica);
      replicas.reset(FOLLOWED, point.replica);
      replicas.set(FOLLOWED, Field.TIME, point.timeNanos);
      point.startsAfresh = true;
      follow();
      replicas.set(place, Field.NOTE, outcome == Outcome.CONTINUES ? 1 : 0);
    }
    return outcome;
  }

  /** Such a point was held up or resent, and the former replica has spoken for its time. */
  private boolean isFromBeforeItTookOver() {
    long tookOverNanos = replicas.get(FOLLOWED, Field.TIME);
    return Double.isNaN(point.size)
        && point.timeNanos < tookOverNanos
        && millisBetween(point.timeNanos, tookOverNanos) < Engine.CLOCK_STEP_MILLIS;
  }

  private void follow() {
    long lastNanos = replicas.get(FOLLOWED, Field.HIGH_TIME);
    replicas.set(FOLLOWED, Field.NOTE, point.series);
    long heardMillis = replicas.get(FOLLOWED, Field.HEARD_MILLIS);
    if (point.timeNanos >= lastNanos) {
      replicas.set(FOLLOWED, Field.HEARD_MILLIS, point.ends ? ENDED : point.heardMillis);
    } else if (!point.ends && heardMillis != ENDED) {
      replicas.set(FOLLOWED, Field.HEARD_MILLIS, Math.max(heardMillis, point.heardMillis));
    }
    // A time that falls a long way is that of a clock put right.
    boolean putBack = millisBetween(point.timeNanos, lastNanos) > SenderClocks.FAR_MILLIS;
    if (point.startsAfresh || putBack || lastNanos == 0) {
      replicas.setLow(FOLLOWED, point.timeNanos, point.size);
    } else if (point.timeNanos > lastNanos) {
      replicas.setLow(FOLLOWED, lastNanos, replicas.highSize(FOLLOWED));
    }
    replicas.setHigh(
        FOLLOWED, putBack ? point.timeNanos : Math.max(point.timeNanos, lastNanos), point.size);
    for (int place = 1; place < replicas.replicas(); place++) {
      long aheadNanos = replicas.get(place, Field.LOW_TIME);
      if (point.startsAfresh) {
        forgetComparison(place);
      } else if (aheadNanos != 0
          && replicas.get(place, Field.HIGH_TIME) == 0
          && aheadNanos <= point.timeNanos) {
        judge(place, FOLLOWED, aheadNanos, replicas.lowSize(place));
      }
    }
  }

  /** Either replica may be several points behind the other, so whichever is ahead is kept. */
  private void compare(int place) {
    if (point.startsAfresh) {
      forgetComparison(place);
    }
    long heldNanos = replicas.get(place, Field.HIGH_TIME);
    if (point.timeNanos <= heldNanos) {
      if (point.timeNanos >= replicas.get(place, Field.LOW_TIME)) {
        judge(place, place, point.timeNanos, point.size);
      }
    } else if (point.timeNanos < replicas.get(FOLLOWED, Field.LOW_TIME)) {
      replicas.setLow(place, replicas.get(FOLLOWED, Field.LOW_TIME), replicas.lowSize(FOLLOWED));
      replicas.setHigh(place, replicas.get(FOLLOWED, Field.HIGH_TIME), replicas.highSize(FOLLOWED));
    } else if (point.timeNanos <= replicas.get(FOLLOWED, Field.HIGH_TIME)) {
      judge(place, FOLLOWED, point.timeNanos, point.size);
    } else if (heldNanos != 0 || replicas.get(place, Field.LOW_TIME) == 0) {
      replicas.setLow(place, point.timeNanos, point.size);
      replicas.setHigh(place, 0, 0);
    }
  }

  /** Holds a standby's point against the followed replica's two that are kept in {@code bounds}. */
  private void judge(int place, int bounds, long timeNanos, double size) {
    if (timeNanos >= replicas.get(bounds, Field.LOW_TIME)) {
      boolean agrees = size >= replicas.lowSize(bounds) && size <= replicas.highSize(bounds);
      replicas.set(place, Field.NOTE, agrees ? 1 : 0);
    }
    replicas.setLow(place, 0, 0);
    replicas.setHigh(place, 0, 0);
  }

  private void forgetComparison(int place) {
    replicas.set(place, Field.NOTE, 0);
    replicas.setLow(place, 0, 0);
    replicas.setHigh(place, 0, 0);
  }

  private Outcome challenge(int place) {
    long followedMillis = replicas.get(FOLLOWED, Field.HEARD_MILLIS);
    if (followedMillis == ENDED) {
      return point.timeNanos > replicas.get(FOLLOWED, Field.HIGH_TIME)
          ? Outcome.COUNTS
          : Outcome.IGNORED;
    }
    if (followedMillis - point.heardMillis > Engine.CLOCK_STEP_MILLIS) {
      replicas.set(FOLLOWED, Field.HEARD_MILLIS, point.heardMillis);
    }
    long intervalMillis =
        Math.min(
            interval(
                replicas.get(FOLLOWED, Field.LOW_TIME), replicas.get(FOLLOWED, Field.HIGH_TIME)),
            interval(replicas.get(place, Field.TIME), point.timeNanos));
    if (intervalMillis == UNKNOWN) {
      return Outcome.IGNORED;
    }
    long waitMillis =
        Math.max(point.failoverMillis, Math.min(2 * intervalMillis, point.patienceMillis));
    // One that is still sending its backlog has nothing new, unless its clock is behind.
    boolean behind = point.timeNanos <= replicas.get(FOLLOWED, Field.HIGH_TIME);
    if (point.heardMillis - followedMillis < waitMillis * (behind ? WAITS_IF_BEHIND : 1)) {
      return Outcome.IGNORED;
    } else if (Double.isNaN(point.size)) {
      return Outcome.COUNTS;
    } else if (behind && !keepsPace(place)) {
      return Outcome.IGNORED;
    } else if (replicas.get(place, Field.NOTE) != 0) {
      return Outcome.CONTINUES;
    }
    // Both may have been away. One point more shows whether the followed one is coming back.
    long aloneMillis = replicas.get(place, Field.HEARD_MILLIS) - followedMillis;
    if (aloneMillis < 0) {
      return Outcome.IGNORED;
    }
    // If its point before could have taken over too, that one was the baseline.
    boolean afterTheFormer =
        replicas.get(place, Field.TIME) >= replicas.get(FOLLOWED, Field.HIGH_TIME);
    return aloneMillis >= waitMillis && afterTheFormer ? Outcome.COUNTS : Outcome.BASELINE;
  }

  /** Whether a standby's points come about as far apart as they are stamped, unlike a backlog's. */
  private boolean keepsPace(int place) {
    long stampedMillis = interval(replicas.get(place, Field.TIME), point.timeNanos);
    long heardMillis = point.heardMillis - replicas.get(place, Field.HEARD_MILLIS);
    return stampedMillis / 2 <= heardMillis && heardMillis / 2 <= stampedMillis;
  }

  private static long interval(long fromNanos, long toNanos) {
    return fromNanos == 0 || toNanos <= fromNanos ? UNKNOWN : millisBetween(fromNanos, toNanos);
  }

  private static long millisBetween(long fromNanos, long toNanos) {
    return toNanos / Sample.NANOS_PER_MILLI - fromNanos / Sample.NANOS_PER_MILLI;
  }
}
