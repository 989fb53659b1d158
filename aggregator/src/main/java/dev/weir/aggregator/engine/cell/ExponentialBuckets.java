package dev.weir.aggregator.engine.cell;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.frame.HistogramPoint;

/**
 * A base-2 exponential histogram whose scale only ever falls, and whose zero bucket only widens.
 */
public final class ExponentialBuckets extends Buckets<ExponentialBuckets> {
  /** From the lowest populated bucket to the highest, on both sides of zero together. */
  public static final int MAX_BUCKETS = 160;

  private final BucketRange positive = new BucketRange();
  private final BucketRange negative = new BucketRange();
  private int scale = Scales.MAX;
  private double zeroCount;
  private double zeroThreshold;

  @Override
  public double count() {
    return zeroCount + positive.total() + negative.total();
  }

  @Override
  public boolean set(HistogramPoint point) {
    if (point.scale < Scales.MIN
        || !isCount(point.zeroCount)
        || !(point.zeroThreshold >= 0 && Double.isFinite(point.zeroThreshold))
        || !Scales.inRange(point.offset, point.counts.size(), point.scale)
        || !Scales.inRange(point.negativeOffset, point.negativeCounts.size(), point.scale)) {
      return false;
    }
    scale = Math.min(point.scale, Scales.MAX);
    zeroCount = point.zeroCount;
    zeroThreshold = point.zeroThreshold;
    setSum(point.sum);
    int shift = Math.min(Long.SIZE - 1, point.scale - scale);
    if (!positive.set(point.counts, point.offset, shift)
        || !negative.set(point.negativeCounts, point.negativeOffset, shift)) {
      return false;
    }
    lowerScale(shiftToHold(this));
    return true;
  }

  /** A point without buckets may leave its scale unset, and must not coarsen an output for good. */
  public void ignoreUnsetScale() {
    if (scale == 0 && positive.isEmpty() && negative.isEmpty()) {
      scale = Scales.MAX;
    }
  }

  /** Adds a finite measurement that counts {@code weight} times. */
  public void record(double value, double weight) {
    lowerScale(scale - Scales.RAW);
    addSum(value * weight);
    if (Math.abs(value) <= zeroThreshold) {
      zeroCount += weight;
      return;
    }
    BucketRange side = value > 0 ? positive : negative;
    BucketRange opposite = value > 0 ? negative : positive;
    int index = Scales.rawIndex(Math.abs(value)) >> (Scales.RAW - scale);
    int shift = 0;
    while (scale - shift > Scales.MIN
        && side.spanWith(index, index, shift) + opposite.span(shift) > MAX_BUCKETS) {
      shift++;
    }
    lowerScale(shift);
    side.add(index >> shift, weight);
  }

  @Override
  public void clear() {
    zero();
    scale = Scales.MAX;
    zeroThreshold = 0;
    sum = Double.NaN;
  }

  @Override
  public void zero() {
    positive.clear();
    negative.clear();
    zeroCount = 0;
    zeroSum();
  }

  @Override
  public void adoptLayout(ExponentialBuckets other) {
    align(other);
    int shift = shiftToHold(other);
    lowerScale(shift);
    other.lowerScale(shift);
  }

  @Override
  public void absorb(ExponentialBuckets other) {
    adoptLayout(other);
    positive.add(other.positive);
    negative.add(other.negative);
    zeroCount += other.zeroCount;
    addSum(other.sum);
  }

  @Override
  public void copyTo(HistogramPoint point) {
    point.clear();
    point.count = count();
    point.sum = sum();
    point.scale = scale;
    point.zeroCount = zeroCount;
    point.zeroThreshold = zeroThreshold;
    point.offset = positive.first();
    point.negativeOffset = negative.first();
    positive.copyTo(point.counts);
    negative.copyTo(point.negativeCounts);
  }

  /** Adds each bucket as measurements of the value that is least wrong for all that it holds. */
  void spreadInto(QuantileSketch sketch) {
    if (zeroCount > 0) {
      sketch.add(0, zeroCount);
    }
    spread(positive, 1, sketch);
    spread(negative, -1, sketch);
  }

  @Override
  public void save(ByteWriter out) {
    out.putInt(scale);
    out.putDouble(sum);
    out.putDouble(zeroCount);
    out.putDouble(zeroThreshold);
    positive.save(out);
    negative.save(out);
  }

  @Override
  public void load(ByteReader in) {
    scale = in.getInt();
    sum = in.getDouble();
    zeroCount = in.getDouble();
    zeroThreshold = in.getDouble();
    if (scale < Scales.MIN || scale > Scales.MAX || !(zeroThreshold >= 0)) {
      throw new MalformedException("no histogram's layout before byte " + in.position());
    }
    positive.load(in);
    negative.load(in);
  }

  @Override
  boolean subtractCounts(ExponentialBuckets earlier) {
    align(earlier);
    if (fell(earlier.zeroCount, zeroCount)) {
      return false;
    }
    zeroCount = Math.max(0, zeroCount - earlier.zeroCount);
    return positive.subtract(earlier.positive) && negative.subtract(earlier.negative);
  }

  @Override
  boolean hasNegativeValues() {
    return !negative.isEmpty();
  }

  private void spread(BucketRange side, int sign, QuantileSketch sketch) {
    for (int index = side.first(); index <= side.last(); index++) {
      if (side.get(index) > 0) {
        double low = Scales.lowerEdge(index, scale);
        double high = Scales.lowerEdge(index + 1, scale);
        sketch.add(sign * (2 / (1 / low + 1 / high)), side.get(index));
      }
    }
  }

  /** Brings both to one scale and one zero threshold. */
  private void align(ExponentialBuckets other) {
    lowerScale(scale - other.scale);
    other.lowerScale(other.scale - scale);
    while (zeroThreshold != other.zeroThreshold) {
      if (zeroThreshold < other.zeroThreshold) {
        widenZero(other.zeroThreshold);
      } else {
        other.widenZero(zeroThreshold);
      }
    }
  }

  // A populated bucket cannot be split, so the threshold moves on to its upper edge.
  private void widenZero(double threshold) {
    zeroThreshold = threshold;
    moveIntoZero(positive, threshold);
    moveIntoZero(negative, threshold);
  }

  private void moveIntoZero(BucketRange side, double threshold) {
    while (!side.isEmpty() && Scales.lowerEdge(side.first(), scale) < threshold) {
      zeroThreshold = Math.max(zeroThreshold, Scales.lowerEdge(side.first() + 1, scale));
      zeroCount += side.removeFirst();
    }
  }

  private int shiftToHold(ExponentialBuckets other) {
    int shift = 0;
    while (scale - shift > Scales.MIN
        && positive.spanWith(other.positive, shift) + negative.spanWith(other.negative, shift)
            > MAX_BUCKETS) {
      shift++;
    }
    return shift;
  }

  private void lowerScale(int shift) {
    if (shift > 0) {
      scale -= shift;
      positive.downscale(shift);
      negative.downscale(shift);
    }
  }
}
