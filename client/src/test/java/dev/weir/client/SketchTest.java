package dev.weir.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.weir.client.export.Buckets;
import dev.weir.client.export.Distribution;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SketchTest {
  @Test
  void indexAgreesWithTheLogarithmAtEveryScale() {
    var random = new Random(1);
    for (int i = 0; i < 100_000; i++) {
      double value = Math.exp(random.nextGaussian() * 20);
      int scale = random.nextInt(-6, BucketIndex.MAX_SCALE + 1);
      assertThat(BucketIndex.of(value, scale)).isEqualTo(slowIndex(value, scale));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "1, 0, -1",
    "2, 0, 0",
    "1, 9, -1",
    "4, 3, 15",
    "0.5, 20, -1048577",
    "1.7976931348623157E308, 0, 1023",
    "2.2250738585072014E-308, 0, -1023"
  })
  void valueOnAnEdgeIsInTheLowerBucket(double value, int scale, int index) {
    assertThat(BucketIndex.of(value, scale)).isEqualTo(index);
  }

  @ParameterizedTest
  @CsvSource({"0.001", "0.01", "0.00001"})
  void quantilesKeepTheInitialErrorWhileTheValuesFit(double error) {
    double[] values = new Random(2).doubles(5000, 1, 1 + 150 * error).sorted().toArray();
    Distribution histogram = sketch(200, BucketIndex.scaleFor(error), values);

    assertThat(histogram.scale()).isEqualTo(BucketIndex.scaleFor(error));
    for (int rank = 1; rank <= values.length; rank += 50) {
      double exact = values[rank - 1];
      assertThat(histogram.quantile((rank - 0.5) / values.length))
          .isCloseTo(exact, within(exact * error));
    }
  }

  @Test
  void everyValueIsInItsBucketAfterCoarseningAndAdding() {
    var random = new Random(3);
    for (int run = 0; run < 300; run++) {
      int maxBuckets = random.nextInt(2, 300);
      double[] first = values(random);
      double[] second = values(random);
      Distribution a = sketch(maxBuckets, random.nextInt(21), first);
      assertHolds(a, first);
      assertThat(Math.max(a.positive().length(), a.negative().length()))
          .isLessThanOrEqualTo(maxBuckets);
      assertHolds(
          a.plus(sketch(maxBuckets, 9, second)),
          DoubleStream.concat(Arrays.stream(first), Arrays.stream(second)).toArray());
    }
  }

  @Test
  void scaleFallsNoFurtherThanItMust() {
    assertThat(sketch(200, 9, 0.001, 10).scale()).isEqualTo(3);
    assertThat(sketch(200, 9, Double.MIN_NORMAL, Double.MAX_VALUE).scale()).isEqualTo(-4);
  }

  private static double[] values(Random random) {
    double spread = Math.pow(10, random.nextInt(-3, 2));
    return DoubleStream.generate(
            () -> random.nextInt(-1, 4) * Math.exp(random.nextGaussian() * spread))
        .limit(random.nextInt(100))
        .toArray();
  }

  private static void assertHolds(Distribution histogram, double[] values) {
    for (int sign : new int[] {1, -1}) {
      var expected = new TreeMap<Integer, Long>();
      Arrays.stream(values)
          .filter(value -> value * sign > 0)
          .forEach(
              value -> expected.merge(slowIndex(value * sign, histogram.scale()), 1L, Long::sum));
      assertThat(counts(sign > 0 ? histogram.positive() : histogram.negative()))
          .isEqualTo(expected);
    }
    assertThat(histogram.count()).isEqualTo(values.length);
    assertThat(histogram.countAtMost(1.1))
        .isEqualTo(Arrays.stream(values).filter(value -> value <= 1.1).count());
  }

  private static Map<Integer, Long> counts(Buckets buckets) {
    var counts = new TreeMap<Integer, Long>();
    for (int place = 0; place < buckets.length(); place++) {
      counts.put(buckets.offset() + place, buckets.count(place));
    }
    counts.values().removeIf(count -> count == 0);
    return counts;
  }

  private static int slowIndex(double value, int scale) {
    return (int) Math.ceil(Math.scalb(Math.log(value) / Math.log(2), scale)) - 1;
  }

  private static Distribution sketch(int maxBuckets, int scale, double... values) {
    var sketch = new Sketch(new Settings(1, Duration.ZERO, maxBuckets, scale, Set.of(1.1)));
    sketch.add(1e9); // a drain must leave nothing behind
    sketch.add(-1e-9);
    sketch.drain();
    sketch.addAll(
        Arrays.stream(values).mapToLong(Double::doubleToRawLongBits).toArray(), 0, values.length);
    return sketch.drain();
  }
}
