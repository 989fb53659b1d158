package dev.weir.cli.impact;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import dev.weir.loadtest.process.Workspace;
import dev.weir.query.internal.impact.Impact;
import dev.weir.query.internal.impact.Judge;
import dev.weir.query.internal.impact.KnownQueries;
import dev.weir.query.internal.impact.Traffic;
import dev.weir.query.internal.impact.TypeClues;
import dev.weir.query.internal.impact.Verdict;
import dev.weir.query.internal.source.Found;
import dev.weir.query.internal.source.FoundQuery;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/**
 * Sends fleets both straight to a real Prometheus and through Weir to another, and asks both the
 * same queries. The properties {@code weir.soundness.first} and {@code .seeds} choose other runs.
 */
@EnabledIfEnvironmentVariable(named = "WEIR_TEST_PROMETHEUS", matches = ".+")
class SoundnessTest {
  private static final long FIRST_SEED = Long.getLong("weir.soundness.first", 1);
  private static final int SEEDS = Integer.getInteger("weir.soundness.seeds", 25);
  private static final int QUERIES = 200;
  private static final long START_MILLIS = Instant.parse("2024-01-01T00:00:00Z").toEpochMilli();
  // In the last stretch, and at the end of no window.
  private static final long ASKED_MILLIS = Fleet.LENGTH_MILLIS - 80_000;

  private final List<String> wrong = new ArrayList<>();
  private Prometheus straight;
  private Prometheus behindWeir;
  private int same;
  private int sameOverRollups;
  private int changed;
  private int changedAndDiffering;

  @Test
  void noQueryJudgedTheSameDiffers() throws IOException {
    try (Workspace workspace = Workspace.temporary()) {
      straight = new Prometheus(workspace, System.getenv("WEIR_TEST_PROMETHEUS"), "straight");
      behindWeir = new Prometheus(workspace, System.getenv("WEIR_TEST_PROMETHEUS"), "behind-weir");
      for (int i = 0; i < SEEDS; i++) {
        run(FIRST_SEED + i, START_MILLIS + i * 2 * Fleet.LENGTH_MILLIS);
      }
    }
    System.out.printf(
        "Judged the same: %d, of which %d have an answer that is made from rollups. Of %d others, %d differ.%n",
        same, sameOverRollups, changed, changedAndDiffering);

    assertThat(wrong).isEmpty();
    assertThat(sameOverRollups).as("proofs that were put to the test").isGreaterThan(5 * SEEDS);
    assertThat(changedAndDiffering)
        .as("differences that this test can see")
        .isGreaterThan(changed / 3);
  }

  private void run(long seed, long startMillis) throws IOException {
    Dice dice = new Dice(seed);
    String yaml = RandomRules.config(dice);
    Config config = ConfigLoader.parse(yaml);
    Fleet fleet = new Fleet(dice, startMillis);
    var written = fleet.through(config);
    straight.write(fleet.raw);
    behindWeir.write(written);
    Set<String> altered =
        fleet.raw.entrySet().stream()
            .filter(series -> !written.containsKey(series.getKey()))
            .map(series -> series.getKey().get("__name__"))
            .collect(Collectors.toSet());

    List<FoundQuery> queries =
        Stream.generate(new RandomQueries(dice)::next)
            .limit(QUERIES)
            .map(text -> FoundQuery.plain(text, "", 0, ""))
            .toList();
    for (int i = 0; i < queries.size(); i++) {
      String query = queries.get(i).text();
      // Each by itself, so that no other query gives a type away.
      KnownQueries known =
          new KnownQueries(
              new Found(List.of(queries.get(i)), List.of(), 0), config.impact().scrapeInterval());
      List<Verdict> verdicts =
          Stream.of(Traffic.UNKNOWN, fleet.traffic())
              .map(
                  traffic ->
                      Impact.of(known, config, Judge.inForce(config, startMillis), traffic)
                          .get(0)
                          .verdict())
              .toList();
      if (verdicts.contains(Verdict.SAME) || i % 10 == 0) {
        Map<String, Double> expected = answer(straight, query, startMillis + askedMillis(known));
        Map<String, Double> actual = answer(behindWeir, query, startMillis + askedMillis(known));
        // A query that fails over the raw series has no answer to keep.
        boolean differs = expected != null && !agree(expected, actual);
        if (verdicts.contains(Verdict.SAME)) {
          same++;
          sameOverRollups +=
              expected != null && !expected.isEmpty() && altered.stream().anyMatch(query::contains)
                  ? 1
                  : 0;
          if (differs) {
            wrong.add(
                "%nseed %d, without and with traffic %s: %s%n%sraw  %.300s%nWeir %.300s%n"
                    .formatted(seed, verdicts, query, yaml, expected, actual));
          }
        } else {
          changed++;
          changedAndDiffering += differs ? 1 : 0;
        }
      }
    }
  }

  /** A counter's value moves within a window and so shows the delay, except at the window's end. */
  private static long askedMillis(KnownQueries known) {
    boolean readsCounter =
        known.queries().get(0).reads().stream()
            .filter(read -> read.function().isEmpty())
            .flatMap(read -> read.names().orElse(List.of()).stream())
            .anyMatch(name -> TypeClues.namesCounter(name) || name.equals("page_faults"));
    return readsCounter ? ASKED_MILLIS / 60_000 * 60_000 : ASKED_MILLIS;
  }

  /** Null if the query fails. */
  private static Map<String, Double> answer(Prometheus store, String query, long timeMillis)
      throws IOException {
    JsonNode answer = store.ask("query", query, timeMillis);
    assertThat(answer.has("status")).as(query).isTrue();
    assertThat(answer.path("errorType").asText()).as("%s: %s", query, answer).isIn("", "execution");
    if (answer.has("error")) {
      return null;
    }
    Map<String, Double> values = new TreeMap<>();
    JsonNode result = answer.at("/data/result");
    if (answer.at("/data/resultType").asText().equals("scalar")) {
      return Map.of("", number(result));
    }
    result.forEach(
        series -> values.put(series.get("metric").toString(), number(series.get("value"))));
    return values;
  }

  private static double number(JsonNode timeAndValue) {
    return Double.parseDouble(timeAndValue.get(1).asText().replace("Inf", "Infinity"));
  }

  private static boolean agree(Map<String, Double> expected, Map<String, Double> actual) {
    return actual != null
        && expected.keySet().equals(actual.keySet())
        && expected.entrySet().stream()
            .allMatch(
                series -> {
                  double other = actual.get(series.getKey());
                  return series.getValue().equals(other)
                      || Math.abs(series.getValue() - other) <= 1e-9 * (1 + Math.abs(other));
                });
  }
}
