package dev.weir.query.internal.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.config.ConfigLoader;
import dev.weir.common.frame.SampleType;
import dev.weir.common.labels.Labels;
import dev.weir.common.relabel.LabelDeriver;
import dev.weir.common.rules.Source;
import dev.weir.proto.remotewrite.v1.TimeSeries;
import dev.weir.query.internal.gateway.api.Grid;
import dev.weir.query.internal.gateway.api.Parameters;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Labels derived when reading must give what the routers' own deriving would have stored. */
@EnabledIfEnvironmentVariable(named = "WEIR_TEST_PROMETHEUS", matches = ".+")
@Timeout(600)
class DerivedLabelsTest {
  private static final long START = (System.currentTimeMillis() / 60_000 - 30) * 60_000;
  private static final List<String> VALUES = List.of("", "", "x", "xy", "y.", "1;x", "$1", "é\n");
  private static final List<String> GLOBS =
      List.of("*", "x*", "!x", "{x,y?}", "[x-y]?", "[!x]*", "!{,xy}", "?;*", "*.");

  private final Random random = new Random(15);

  @ParameterizedTest
  @MethodSource("dev.weir.query.internal.gateway.RealStore#binaries")
  void generatedLabelsAndQueriesAgree(String binary, @TempDir Path directory) throws Exception {
    int filled = 0;
    try (RealStore raw = new RealStore(binary, directory);
        RealStore derived = new RealStore(binary, directory)) {
      for (int round = 0; round < 12; round++) {
        String labels =
            "[" + derivedLabel("d", "a", "b", "d") + ", " + derivedLabel("e", "b", "d") + "]";
        fill(
            raw,
            derived,
            round,
            new LabelDeriver(ConfigLoader.parse("derived_labels: " + labels).derivedLabels()));
        try (var running =
            new RunningGateway(
                "unmatched: pass\nquery: {url: '%s', derived_labels: %s}"
                    .formatted(raw.url(), labels))) {
          for (int i = 0; i < 15; i++) {
            String selector = selector(round);
            String query =
                pick(List.of(
                        "S",
                        "S[2m]",
                        "sum by (e) (S)",
                        "sum by (d, a) (sum_over_time(S[5m]))",
                        "max_over_time(S[5m])",
                        "last_over_time(S[5m])",
                        "count without (id, a) (timestamp(S))",
                        "sum(S)",
                        "sum by (e) (S) / on (e) group_left sum by (e) (2 * S)",
                        "sum by (f) (label_join(S, 'f', '-', 'd', 'a'))",
                        "count(topk by (d) (1, S))",
                        "absent(S)"))
                    .replace("S", selector);
            var expected = derived.api.query(query, Grid.instant(START + 70_000)).series();
            assertThat(running.api.query(query, Grid.instant(START + 70_000)).series())
                .as("%s with %s", query, labels)
                .isEqualTo(expected);
            filled += expected.isEmpty() ? 0 : 1;

            String listing = pick(List.of("series", "labels", "label/d/values", "label/a/values"));
            String target =
                "/api/v1/" + listing + "?" + Parameters.NONE.with("match[]", selector).encoded();
            assertThat(running.api.get(target).data())
                .as("%s with %s", target, labels)
                .containsExactlyInAnyOrderElementsOf(derived.api.get(target).data());
          }
        }
      }
    }
    assertThat(filled).isGreaterThan(100);
  }

  @ParameterizedTest
  @MethodSource("dev.weir.query.internal.gateway.RealStore#binaries")
  void listsValuesWhateverTheirText(String binary, @TempDir Path directory) throws Exception {
    List<String> values = List.of("$1", "a\nb", "a\"b", "a\\b", "a|b");
    try (RealStore store = new RealStore(binary, directory);
        var running =
            new RunningGateway(
                "query: {url: '%s', derived_labels: [{label: d, from: [{source_label: a}]}]}"
                    .formatted(store.url()))) {
      store.write(
          values.stream()
              .map(a -> RealStore.series(Map.of("__name__", "x", "a", a), START, 1, List.of(1)))
              .toList());

      assertThat(running.api.get("/api/v1/label/d/values").data())
          .hasSameSizeAs(values)
          .isEqualTo(store.api.get("/api/v1/label/a/values").data());
    }
  }

  private void fill(RealStore raw, RealStore derived, int round, LabelDeriver deriver)
      throws Exception {
    List<TimeSeries.Builder> before = new ArrayList<>();
    List<TimeSeries.Builder> after = new ArrayList<>();
    for (int id = 0; id < 60; id++) {
      Labels labels =
          Labels.of(
              "__name__", pick(List.of("x", "xy", "other")), "round", "" + round, "id", "" + id);
      for (String label : List.of("a", "b", "d")) {
        String value = pick(VALUES);
        if (!value.isEmpty()) {
          labels.put(label, value);
        }
      }
      before.add(RealStore.series(labels.toMap(), START, 60_000, List.of(id, 2 * id)));
      deriver.apply(labels, Source.values()[0], SampleType.GAUGE);
      after.add(RealStore.series(labels.toMap(), START, 60_000, List.of(id, 2 * id)));
    }
    raw.write(before);
    derived.write(after);
  }

  private String derivedLabel(String label, String... inputs) {
    List<String> from = new ArrayList<>();
    for (int i = random.nextInt(2); i < 2; i++) {
      List<String> tested = new ArrayList<>(List.of(inputs));
      tested.add("__name__");
      String match =
          new HashSet<>(List.of(pick(tested), pick(tested)))
              .stream()
                  .sorted()
                  .map(
                      name ->
                          pick(List.of("", "", "!"))
                              + name
                              + ":"
                              + pick(name.equals("__name__") ? GLOBS.subList(0, 6) : GLOBS))
                  .collect(Collectors.joining(" "));
      String mapping = "value_mappings: [{from: ['%s'], to: mapped}]".formatted(pick(GLOBS));
      from.add(
          "{match: '%s', %s}"
              .formatted(
                  match,
                  pick(
                      List.of(
                          "value: $1",
                          "source_label: " + pick(List.of(inputs)),
                          "source_label: b, " + mapping))));
    }
    return "{label: %s, existing: %s, from: %s}"
        .formatted(label, pick(List.of("keep", "override")), from);
  }

  /** It never asks by "=" for a value from before a mapping, which the gateway alone finds. */
  private String selector(int round) {
    return pick(List.of("x", "other", ""))
        + IntStream.range(0, random.nextInt(3))
            .mapToObj(
                i ->
                    pick(List.of("d", "e", "a"))
                        + pick(
                            List.of(
                                "='mapped'",
                                "=''",
                                "!=''",
                                "!='x'",
                                "=~'x.*'",
                                "=~'.1|y.'",
                                "!~'x|'")))
            .collect(Collectors.joining(",", "{round='" + round + "',", "}"));
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
