package dev.weir.aggregator.engine.cell;

import static java.util.Objects.requireNonNull;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.Aggregation;
import org.jspecify.annotations.Nullable;

/** The statistics of weighted measurements. Only quantiles are approximate. */
public final class Measurements implements Cell<Measurements> {
  private final @Nullable QuantileSketch sketch;
  private double weight;
  private double sum;
  private double sumOfSquares;
  // About the mean: taken from the sum of squares, a small spread of large values would be lost.
  private double squaredDeviations;
  private double min = Double.POSITIVE_INFINITY;
  private double max = Double.NEGATIVE_INFINITY;
  private double last;
  private long lastNanos = Long.MIN_VALUE;

  public Measurements(boolean withQuantiles) {
    sketch = withQuantiles ? new QuantileSketch() : null;
  }

  /** How many distinct values it keeps for percentiles. */
  public int entries() {
    return sketch == null ? 0 : sketch.size();
  }

  /** Whether recording it would make no new entry. */
  public boolean hasPlaceFor(double value) {
    return sketch == null || sketch.hasEntryFor(value);
  }

  /** What {@link #entries} would be after recording this. Slow, and allocates. */
  public int entriesWith(ExponentialBuckets buckets) {
    if (sketch == null) {
      return 0;
    }
    QuantileSketch trial = new QuantileSketch();
    trial.absorb(sketch);
    buckets.spreadInto(trial);
    return trial.size();
  }

  public boolean isEmpty() {
    return weight == 0;
  }

  public void record(double value, double times, long timeNanos) {
    addMoments(times, value * times, 0);
    sumOfSquares += value * value * times;
    min = Math.min(min, value);
    max = Math.max(max, value);
    offerLast(value, timeNanos);
    if (sketch != null) {
      sketch.add(value, times);
    }
  }

  /** Adds a histogram, which serves for the mean and quantiles only. */
  public void record(ExponentialBuckets buckets) {
    double count = buckets.count();
    if (count == 0 || (sketch == null && !buckets.hasSum())) {
      return;
    }
    addMoments(count, buckets.sum(), 0);
    min = -Double.MAX_VALUE;
    max = Double.MAX_VALUE;
    if (sketch != null) {
      buckets.spreadInto(sketch);
    }
  }

  public double get(Aggregation aggregation, double quantile) {
    return switch (aggregation) {
      case SUM, WINDOW_SUM -> sum;
      case COUNT -> weight;
      case MIN -> min;
      case MAX -> max;
      case LAST -> last;
      case MEAN -> sum / weight;
      case STDEV -> Math.sqrt(squaredDeviations / weight);
      case VARIANCE -> squaredDeviations / weight;
      case SUMSQ -> sumOfSquares;
      case QUANTILE -> Math.max(min, Math.min(max, requireNonNull(sketch).quantile(quantile)));
      case COUNT_SAMPLES, HISTOGRAM, RATE, INCREASE, PASS, RATE_SUM, RATE_AVG, SIGNED_SUM ->
          throw new IllegalArgumentException(aggregation + " is not a statistic");
    };
  }

  @Override
  public void clear() {
    weight = 0;
    sum = 0;
    sumOfSquares = 0;
    squaredDeviations = 0;
    min = Double.POSITIVE_INFINITY;
    max = Double.NEGATIVE_INFINITY;
    last = 0;
    lastNanos = Long.MIN_VALUE;
    if (sketch != null) {
      sketch.clear();
    }
  }

  @Override
  public void absorb(Measurements other) {
    if (other.isEmpty()) {
      return;
    }
    addMoments(other.weight, other.sum, other.squaredDeviations);
    sumOfSquares += other.sumOfSquares;
    min = Math.min(min, other.min);
    max = Math.max(max, other.max);
    offerLast(other.last, other.lastNanos);
    if (sketch != null && other.sketch != null) {
      sketch.absorb(other.sketch);
    }
  }

  @Override
  public void save(ByteWriter out) {
    out.putDouble(weight);
    out.putDouble(sum);
    out.putDouble(sumOfSquares);
    out.putDouble(squaredDeviations);
    out.putDouble(min);
    out.putDouble(max);
    out.putDouble(last);
    out.putLong(lastNanos);
    if (sketch != null) {
      sketch.save(out);
    }
  }

  @Override
  public void load(ByteReader in) {
    weight = in.getDouble();
    sum = in.getDouble();
    sumOfSquares = in.getDouble();
    squaredDeviations = in.getDouble();
    min = in.getDouble();
    max = in.getDouble();
    last = in.getDouble();
    lastNanos = in.getLong();
    if (sketch != null) {
      sketch.load(in);
    }
  }

  private void addMoments(double addedWeight, double addedSum, double addedDeviations) {
    if (weight > 0) {
      double gap = addedSum / addedWeight - sum / weight;
      squaredDeviations += gap * gap * weight * addedWeight / (weight + addedWeight);
    }
    squaredDeviations += addedDeviations;
    weight += addedWeight;
    sum += addedSum;
  }

  private void offerLast(double value, long timeNanos) {
    if (timeNanos >= lastNanos) {
      last = value;
      lastNanos = timeNanos;
    }
  }
}
