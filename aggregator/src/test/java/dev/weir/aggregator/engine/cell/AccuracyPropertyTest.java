package dev.weir.aggregator.engine.cell;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.DoubleList;
import dev.weir.common.frame.HistogramPoint;
import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class AccuracyPropertyTest {
  @Property(tries = 60, seed = "3")
  void percentilesAreWithinOnePercentAtAnyMagnitudeAndAfterMerging(@ForAll long seed) {
    var random = new Random(seed);
    double[] values = values(random, 1 + random.nextInt(3000));
    var merged = new Measurements(true);
    var other = new Measurements(true);

    for (double value : values) {
      (random.nextBoolean() ? merged : other).record(value, 1, 0);
    }
    merged.absorb(other);

    Arrays.sort(values);
    for (int percent = 0; percent <= 100; percent++) {
      double exact = values[Math.max(0, (percent * values.length + 99) / 100 - 1)];
      assertThat(merged.get(Aggregation.QUANTILE, percent / 100.0))
          .isCloseTo(exact, within(Math.abs(exact) * 0.004));
    }
  }

  @Test
  void aSketchThatOutgrowsItsBoundLosesOnlyPrecision() {
    var measurements = new Measurements(true);

    for (int i = 1; i <= 30_000; i++) {
      measurements.record(Math.pow(1.005, i), 1, 0);
    }

    assertThat(measurements.get(Aggregation.QUANTILE, 0.5))
        .isCloseTo(Math.pow(1.005, 15_000), withinPercentage(1.5));
  }

  @Property(tries = 60, seed = "4")
  void theDifferencesOfCumulativeHistogramsAddUpToTheValuesInTheirBuckets(@ForAll long seed) {
    var random = new Random(seed);
    double[] values = values(random, 200);
    ExponentialBuckets[] senders = {new ExponentialBuckets(), new ExponentialBuckets()};
    var total = new ExponentialBuckets();

    for (double value : values) {
      ExponentialBuckets sender = senders[random.nextInt(2)];
      ExponentialBuckets before = copy(sender);
      sender.record(value, 0.25);
      ExponentialBuckets added = copy(sender);
      assertThat(added.subtract(before, true)).isTrue();
      total.absorb(added);
    }

    var point = new HistogramPoint();
    total.copyTo(point);
    assertThat(point.count).isEqualTo(50);
    assertThat(point.counts.size() + point.negativeCounts.size()).isLessThanOrEqualTo(160);
    expectBuckets(values, 1, point.counts, point.offset, point.scale);
    expectBuckets(values, -1, point.negativeCounts, point.negativeOffset, point.scale);
  }

  private static void expectBuckets(
      double[] values, int sign, DoubleList counts, int offset, int scale) {
    for (int i = 0; i < counts.size(); i++) {
      double low = Math.pow(2, Math.scalb((double) offset + i, -scale));
      double high = Math.pow(2, Math.scalb(offset + i + 1.0, -scale));
      long inside = Arrays.stream(values).filter(v -> sign * v > low && sign * v <= high).count();
      assertThat(counts.get(i)).isEqualTo(inside * 0.25);
    }
  }

  private static ExponentialBuckets copy(ExponentialBuckets buckets) {
    var point = new HistogramPoint();
    buckets.copyTo(point);
    var copy = new ExponentialBuckets();
    assertThat(copy.set(point)).isTrue();
    return copy;
  }

  private static double[] values(Random random, int count) {
    double spread = random.nextDouble() * 15;
    double unit = Math.pow(10, random.nextInt(40) - 20);
    double[] values = new double[count];
    Arrays.setAll(
        values, i -> (random.nextInt(8) - 1) * unit * Math.exp(random.nextGaussian() * spread));
    return values;
  }
}
