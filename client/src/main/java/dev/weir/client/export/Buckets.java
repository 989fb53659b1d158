package dev.weir.client.export;

/** The counts of neighbouring buckets, on one side of a {@link Distribution}'s zero. */
public final class Buckets {
  static final Buckets NONE = new Buckets(0, new long[0]);

  private final int offset;
  private final long[] counts;

  /** The first count is that of the bucket whose index is the offset. */
  public Buckets(int offset, long[] counts) {
    this.offset = offset;
    this.counts = counts.clone();
  }

  /** Returns the index of the first bucket. */
  public int offset() {
    return offset;
  }

  public int length() {
    return counts.length;
  }

  /** Returns the count at a place from 0 to below {@link #length}. */
  public long count(int place) {
    return counts[place];
  }

  long total() {
    long total = 0;
    for (long count : counts) {
      total += count;
    }
    return total;
  }

  /** Returns the length of both ranges together, once each has been halved so many times. */
  long lengthWith(int halvings, Buckets other, int otherHalvings) {
    long last = Math.max(last(halvings), other.last(otherHalvings));
    return Math.max(0, last - Math.min(first(halvings), other.first(otherHalvings)) + 1);
  }

  Buckets plus(int halvings, Buckets other, int otherHalvings) {
    int first = Math.min(first(halvings), other.first(otherHalvings));
    long[] sum = new long[(int) lengthWith(halvings, other, otherHalvings)];
    addTo(sum, first, halvings);
    other.addTo(sum, first, otherHalvings);
    return sum.length == 0 ? NONE : new Buckets(first, sum);
  }

  private void addTo(long[] sum, int first, int halvings) {
    for (int place = 0; place < counts.length; place++) {
      sum[((offset + place) >> halvings) - first] += counts[place];
    }
  }

  private int first(int halvings) {
    return counts.length == 0 ? Integer.MAX_VALUE : offset >> halvings;
  }

  private int last(int halvings) {
    return counts.length == 0 ? Integer.MIN_VALUE : (offset + counts.length - 1) >> halvings;
  }
}
