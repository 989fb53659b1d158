package dev.weir.query.internal.gateway.eval;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.weir.query.internal.gateway.api.MemoryBudget;
import dev.weir.query.internal.gateway.rewrite.CustomFunction;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StatisticsTest {
  private static final double[] X = {0, 1, 2, 3, 4, 6, 7, 8, 9, 10, 11, 14, 15, 16, 17};
  private static final double[] Y = {
    10.2, 11.1, 11.7, 48, 14.3, 15.6, 17.4, 17.9, -20, 20.3, 20.8, 24.4, 24.7, 61, 27.2
  };

  /** The expected values are those of statsmodels 0.15: OLS, and RLM with HuberT. */
  @ParameterizedTest
  @CsvSource({
    "TREND_LINE, 10.97542579075426, 1.137956204379562",
    "ROBUST_TREND, 10.052640704358137, 1.0060663417811493"
  })
  void trendsAgreeWithStatsmodelsAcrossGapsAndNaN(
      CustomFunction function, double intercept, double slope) {
    Series series = new Series(Map.of(), 18);
    IntStream.range(0, X.length).forEach(i -> series.set((int) X[i], Y[i]));
    series.set(12, Double.NaN);

    WholeRange.apply(function, series);

    Arrays.stream(X)
        .forEach(
            x -> assertThat(series.get((int) x)).isCloseTo(intercept + slope * x, within(1e-8)));
    assertThat(series.has(5)).isFalse();
    assertThat(series.has(12) && Double.isNaN(series.get(12))).isTrue();
  }

  /** The expected values are those of pandas 3.1: {@code ewm(span, adjust=False)}. */
  @ParameterizedTest
  @CsvSource({"1.5, 32.497584126132224", "3, 34.414007568359374", "10, 25.57717364633603"})
  void ewmaAgreesWithPandas(double span, double expected) {
    Samples samples = new Samples(new MemoryBudget(1 << 20).open());
    IntStream.range(0, X.length).forEach(i -> samples.add((long) X[i], Y[i]));

    double average =
        RangeFunctions.find("ewma")
            .apply(new Window(samples, 0, Y.length, 17, 20, 17), new double[] {span});

    assertThat(average).isCloseTo(expected, within(1e-10));
  }

  @ParameterizedTest
  @CsvSource({
    "100 100 100 200 200 200 100 100, 100 100 100 200 200 200 100 100",
    "5 5 5 6 6 6 900 900 900, 5 5 5 6 6 6 900 900 900",
    "99 101 99 101 99 101, 100 100 100 100 100 100",
    "8 8 9 8 8 8 7 8 8 8 8 8, 8 8 8 8 8 8 8 8 8 8 8 8",
    "9 11 9 11 49 51 49 51, 10 10 10 10 50 50 50 50",
  })
  void stepsStayAndNoiseGoes(String values, String levels) {
    assertThat(Levels.fit(numbers(values))).containsExactly(numbers(levels), within(1e-9));
  }

  @Test
  void plantedLevelsAreFoundInNoise() {
    Random random = new Random(23);
    int exact = 0;
    for (int round = 0; round < 200; round++) {
      int first = 20 + random.nextInt(60);
      int second = first + 20 + random.nextInt(60);
      double[] values =
          IntStream.range(0, 200)
              .mapToDouble(i -> (i < first ? 100 : i < second ? 120 : 90) + random.nextGaussian())
              .toArray();

      double[] levels = Levels.fit(values);

      int[] steps = IntStream.range(1, 200).filter(i -> levels[i] != levels[i - 1]).toArray();
      assertThat(steps).contains(first, second);
      if (steps.length == 2) {
        assertThat(levels[first])
            .isCloseTo(Arrays.stream(values, first, second).average().orElseThrow(), within(1e-9));
        exact++;
      }
    }
    assertThat(exact).isGreaterThan(190);
  }

  private static double[] numbers(String text) {
    return Arrays.stream(text.split(" ")).mapToDouble(Double::parseDouble).toArray();
  }
}
