package dev.weir.client.export;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The measurements of a histogram, in OpenTelemetry's exponential buckets: with b = 2^(2^-scale),
 * bucket i holds the magnitudes above b^i, up to and including b^(i+1).
 *
 * @param min infinite if there are no measurements, and so is {@code max}
 * @param exactCounts for each of {@link Exporter#exactBounds}, the measurements at or below it
 */
public record Distribution(
    int scale,
    Buckets negative,
    long zeroCount,
    Buckets positive,
    double sum,
    double min,
    double max,
    Map<Double, Long> exactCounts)
    implements Value {

  public static final Distribution EMPTY =
      new Distribution(
          0,
          Buckets.NONE,
          0,
          Buckets.NONE,
          0,
          Double.POSITIVE_INFINITY,
          Double.NEGATIVE_INFINITY,
          Map.of());

  // A sum may be as long as this, or as the longer of its parts.
  private static final int BUCKETS_OF_A_SUM = 200;

  public Distribution {
    exactCounts = Map.copyOf(exactCounts);
  }

  /** A bucket that is not empty, narrowed to the least and the greatest measurement. */
  record Bin(double low, double high, long count) {
    /** Returns the value with the same relative distance from both ends. */
    double middle() {
      return low == high ? low : low * (high / (low / 2 + high / 2));
    }
  }

  public long count() {
    return negative.total() + zeroCount + positive.total();
  }

  @Override
  public boolean isEmpty() {
    return count() == 0;
  }

  /** Estimates the least value with this share, 0 to 1, at or below it. NaN if there is none. */
  public double quantile(double share) {
    long rank = (long) Math.ceil(share * count());
    for (Bin bin : bins()) {
      rank -= bin.count();
      if (rank <= 0) {
        return share <= 0 ? min : share >= 1 ? max : bin.middle();
      }
    }
    return Double.NaN;
  }

  /** Counts the measurements at or below a bound. An estimate, unless it is one of the exact. */
  public long countAtMost(double bound) {
    Long exact = exactCounts.get(bound);
    if (exact != null) {
      return exact;
    }
    return bins().stream().filter(bin -> bin.middle() <= bound).mapToLong(Bin::count).sum();
  }

  @Override
  public Distribution plus(Value later) {
    var other = (Distribution) later;
    if (isEmpty() || other.isEmpty()) {
      return isEmpty() ? other : this;
    }
    int room = Math.max(BUCKETS_OF_A_SUM, Math.max(longerSide(), other.longerSide()));
    int common = Math.min(scale, other.scale);
    while (negative.lengthWith(scale - common, other.negative, other.scale - common) > room
        || positive.lengthWith(scale - common, other.positive, other.scale - common) > room) {
      common--;
    }
    var atMost = new HashMap<Double, Long>();
    other.exactCounts.forEach((bound, count) -> atMost.put(bound, countAtMost(bound) + count));
    return new Distribution(
        common,
        negative.plus(scale - common, other.negative, other.scale - common),
        zeroCount + other.zeroCount,
        positive.plus(scale - common, other.positive, other.scale - common),
        sum + other.sum,
        Math.min(min, other.min),
        Math.max(max, other.max),
        atMost);
  }

  /** Returns the bins in the order of their values. */
  List<Bin> bins() {
    var bins = new ArrayList<Bin>();
    for (int place = negative.length() - 1; place >= 0; place--) {
      int index = negative.offset() + place;
      addBin(bins, -edge(index + 1.0), -edge(index), negative.count(place));
    }
    addBin(bins, 0, 0, zeroCount);
    for (int place = 0; place < positive.length(); place++) {
      int index = positive.offset() + place;
      addBin(bins, edge(index), edge(index + 1.0), positive.count(place));
    }
    return bins;
  }

  private void addBin(List<Bin> bins, double low, double high, long count) {
    if (count > 0) {
      bins.add(new Bin(narrowed(low), narrowed(high), count));
    }
  }

  private double narrowed(double edge) {
    return Math.min(max, Math.max(min, edge));
  }

  private double edge(double index) {
    return Math.pow(2, Math.scalb(index, -scale));
  }

  private int longerSide() {
    return Math.max(negative.length(), positive.length());
  }
}
