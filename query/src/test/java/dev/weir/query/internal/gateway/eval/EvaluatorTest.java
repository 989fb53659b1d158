package dev.weir.query.internal.gateway.eval;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.weir.proto.remotewrite.v1.TimeSeries;
import dev.weir.query.internal.gateway.Api;
import dev.weir.query.internal.gateway.RealStore;
import dev.weir.query.internal.gateway.api.ApiException;
import dev.weir.query.internal.gateway.api.Grid;
import dev.weir.query.internal.gateway.api.MemoryBudget;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.PromQl;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs generated PromQL here, down to its selectors, and compares with what Prometheus makes of it.
 */
@EnabledIfEnvironmentVariable(named = "WEIR_TEST_PROMETHEUS", matches = ".+")
@Timeout(900)
class EvaluatorTest {
  // Fixed, since the values of time() and timestamp() feed the comparisons.
  private static final long START = 1_760_000_400_000L;
  private static final int QUERIES = Integer.getInteger("weir.queries", 400);

  @ParameterizedTest
  @MethodSource("dev.weir.query.internal.gateway.RealStore#binaries")
  void generatedQueriesGiveWhatPrometheusGives(String binary, @TempDir Path directory)
      throws Exception {
    Random random = new Random(23);
    int filled = 0;
    try (RealStore store = new RealStore(binary, directory)) {
      store.write(fleet(random));
      boolean third = store.api.query("1s", Grid.instant(START)).status() == 200;
      for (int i = 0; i < QUERIES; i++) {
        String query = new RandomQueries(random, third).query();
        // No range starts on a sample or a subquery's step, where Prometheus 2 and 3 differ.
        Grid grid = new Grid(START + 400_123, 47_000, random.nextInt(3) == 0 ? 1 : 12);
        Api.Answer expected = store.api.query(query, grid);
        if (expected.status() == 200) {
          assertSame(query, evaluate(store, query, grid), expected.series());
          filled += expected.series().isEmpty() ? 0 : 1;
        } else {
          assertThat(expected.status()).as("%s: %s", query, expected.body()).isEqualTo(422);
          if (!expected.error().contains("same labelset")) {
            assertThatThrownBy(
                    () -> evaluate(store, query, grid), "%s: %s", query, expected.error())
                .isInstanceOf(ApiException.class);
          }
        }
      }
    }
    assertThat(filled).isGreaterThan(QUERIES / 2);
  }

  private static void assertSame(
      String query, Result result, Map<Map<String, String>, Map<Long, Double>> expected) {
    Map<Map<String, String>, Map<Long, Double>> actual = new HashMap<>();
    for (Series series : result.series()) {
      Map<Long, Double> points = new TreeMap<>();
      for (int step : series.present()) {
        points.put(result.grid().millisAt(step), series.get(step));
      }
      actual.put(series.labels(), points);
    }
    assertThat(actual.keySet()).as(query).isEqualTo(expected.keySet());
    expected.forEach(
        (labels, points) -> {
          assertThat(actual.get(labels).keySet())
              .as("%s at %s", query, labels)
              .isEqualTo(points.keySet());
          points.forEach(
              (millis, value) -> {
                double own = actual.get(labels).get(millis);
                if (!value.equals(own)) {
                  assertThat(own)
                      .as("%s at %s %d", query, labels, millis)
                      .isCloseTo(
                          value, within(Double.isFinite(value) ? 1e-7 * (1 + Math.abs(value)) : 0));
                }
              });
        });
  }

  private static Result evaluate(RealStore store, String query, Grid grid) {
    SampleSource source =
        new SampleSource() {
          @Override
          public void read(Expr expr, Grid moments, Samples buffer, Consumer<Samples> each) {
            store
                .api
                .query(PromQl.print(expr), moments)
                .series()
                .forEach(
                    (labels, points) -> {
                      buffer.clear();
                      buffer.label(labels);
                      points.forEach(buffer::add);
                      each.accept(buffer);
                    });
          }

          @Override
          public void checkWanted() {}
        };
    return new Evaluator(
            source, new MemoryBudget(1 << 30).open(), expr -> !expr.children().isEmpty())
        .evaluate(PromQl.parse(query), grid);
  }

  /** Gauges and counters that start late, end early, have gaps and reset. */
  private static List<TimeSeries.Builder> fleet(Random random) {
    List<TimeSeries.Builder> fleet = new ArrayList<>();
    for (String job : List.of("api", "db")) {
      for (String host : List.of("a", "b", "c")) {
        for (String name : List.of("load", "free", "hits")) {
          fleet.add(
              RealStore.series(
                  Map.of("__name__", name, "job", job, "host", host),
                  START + 7,
                  20_000,
                  values(random, name.equals("hits"))));
        }
      }
      int rank = 0;
      for (String bound : List.of("0.5", "1", "4", "+Inf")) {
        List<Double> counts = new ArrayList<>();
        rank += random.nextInt(4);
        for (int i = 0; i < 50; i++) {
          counts.add((double) rank * i + random.nextInt(3));
        }
        fleet.add(
            RealStore.series(
                Map.of("__name__", "wait_bucket", "job", job, "le", bound),
                START + 7,
                20_000,
                counts));
      }
    }
    return fleet;
  }

  private static List<Double> values(Random random, boolean counter) {
    List<Double> values = new ArrayList<>();
    int first = random.nextInt(3) == 0 ? random.nextInt(30) : 0;
    int end = random.nextInt(3) == 0 ? first + 2 + random.nextInt(20) : 50;
    double value = 0;
    for (int i = 0; i < end; i++) {
      value =
          counter
              ? (random.nextInt(15) == 0 ? 0 : value) + random.nextDouble() * 9
              : random.nextGaussian() * 10;
      values.add(i < first || (i > first && random.nextInt(8) == 0) ? null : value);
    }
    return values;
  }
}
