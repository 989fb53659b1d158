package dev.weir.query.internal.impact;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.frame.SampleType;
import dev.weir.query.internal.source.Found;
import dev.weir.query.internal.source.FoundQuery;
import dev.weir.query.internal.source.Variables;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VerdictTest {
  @ParameterizedTest
  @CsvSource(
      delimiterString = " | ",
      quoteCharacter = '§',
      textBlock =
          """
      same    | sum by (route) (rate(a_total{code="500"}[5m] offset 1d) * 8)
      same    | sum without (instance, pod, host) (-increase(a_total[1h]) / 2)
      same    | sum by (job) (sum by (job, pod) (rate(a_total[5m])))
      same    | sum(rate(a_total[135s]))
      same    | histogram_quantile(0.9, sum by (le) (rate(a_bucket[5m])))
      same    | histogram_quantile(0.9, sum(rate(native_seconds[5m])))
      same    | sum(histogram_count(rate(native_seconds[5m])))
      same    | sum(rate(a_total[5m]) * on (job) group_left () sum by (job) (weight))
      same    | sum(depth unless on (job) silenced) or vector(0)
      same    | count(count by (cpu) (a_total))
      same    | absent(depth{job="a"})
      changed | sum(rate(a_total[134s]))
      changed | sum without (pod) (rate(a_total[5m]))
      changed | max(sum by (pod) (rate(a_total[5m])))
      changed | sum(abs(sum by (pod) (depth)))
      changed | count(sum by (pod) (depth))
      changed | sum(1 / depth)
      changed | sum(depth + 1)
      changed | sum(rate(a_total[5m]) + rate(b_total[5m]))
      changed | sum(rate(a_total[5m:1m]))
      changed | rate(sum(a_total)[5m:])
      changed | sum(rate(page_faults[5m]))
      changed | max(depth)
      changed | sum(timestamp(depth))
      changed | sum(pause_seconds{quantile="0.9"})
      changed | sum(depth) * scalar(other)
      changed | sum(depth or other)
      changed | sum by (x) (label_replace(depth, "x", "$1", "pod", "(.*)"))
      changed | sum(unheard_of(depth))
      changed | sum(info(depth))
      unknown | sum by (x) (label_replace(depth, "x", "$1", "job", "(.*)"))
      unknown | sum(rate({__name__=~"a_total|b_total"}[5m]))
      unknown | sum({job="a"})
      unknown | absent({__name__=~"a|b"} * 2)
      same    | sum({__name__=~"a|b"})
      unknown | sum(rate(a_total[step()]))
      unknown | sum(job:a:rate5m)
      """)
  void underTheDefaultRollup(String verdict, String query) {
    assertThat(judge("", Traffic.UNKNOWN, query).verdict().word()).isEqualTo(verdict);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " | ",
      quoteCharacter = '§',
      textBlock =
          """
      same    | max(max_over_time(a[1h])) * 2 | {aggregate: max}
      same    | min(-a)                       | {aggregate: max}
      changed | max(-a)                       | {aggregate: max}
      changed | sum(a)                        | {gauge_value: max}
      changed | sum(a)                        | {aggregate: [sum, max]}
      changed | sum(a_max)                    | {match: '__name__:a', aggregate: [sum, max]}
      changed | sum(a)                        | {interval: 10m}
      same    | sum(rate(a[5m]))              | {type: counter}
      changed | sum(rate(a_total[5m]))        | {type: gauge}
      same    | sum(a_count)                  | {match: '__name__:a_count', type: gauge}
      unknown | avg(a_count)                  | {match: '__name__:a_count', aggregate: max}
      unknown | sum(a)                        | {match: '__name__:a', aggregate: increase}
      unknown | a                             | {match: '__metric_type__:measurement', action: drop}
      same    | a_total                       | {match: '__metric_type__:measurement', action: drop}
      unknown | absent(a)                     | {type: counter}
      changed | sum(a)                        | {by: [x]}, {by: [y]}
      changed | sum(a)                        | {by: [x]}, {action: pass}
      same    | sum(a)                        | {by: [x], match: 'env:prod'}, {by: [y], match: '!env:prod'}
      same    | sum(a)                        | {by: [x], match: 'env:p*'}, {by: [y], match: 'env:t*'}
      changed | sum(a)                        | {by: [x], match: 'env:p*'}, {by: [y], match: 'env:*d'}
      unknown | sum(a)                        | {without: [pod], match: 'pod:*'}
      unknown | sum(a)                        | {without: [env], match: 'env:prod'}, {action: pass, match: '!env:prod'}
      same    | absent(a)                     | {without: [pod], match: 'pod:*'}
      same    | sum(a)                        | {without: [pod], match: 'env:prod'}
      same    | sum(a)                        | {without: [pod], match: 'pod:*'}, {without: [pod], match: '!pod:*'}
      unknown | sum(a)                        | {without: [prometheus_replica]}
      changed | {__name__=~"a[__any_variable__]"} | {match: '__name__:ab', action: drop}
      changed | {__name__=~"(?P<__any_variable__>ab)"} | {match: '__name__:ab', action: drop}
      same    | {__name__=~"b__any_variable__"} | {match: '__name__:ab', action: drop}
      same    | sum(a)                        | {by: [x], tenant: one}, {by: [y], tenant: two}
      same    | a                             | {by: [x], metric_name: b}, {action: pass}, {action: raw}
      changed | sum(a)                        | {by: [x], metric_name: b}
      changed | sum(b)                        | {match: '__name__:a', metric_name: b}
      same    | a{env="test"}                 | {match: 'env:!test', action: drop}
      changed | a{env=~"test|prod"}           | {match: 'env:!test', action: drop}
      changed | a{env!="prod"}                | {match: 'env:prod', without: [env]}
      same    | a                             | {match: '__name__:a', action: drop, preview: true}
      same    | a                             | {match: '__name__:a', action: drop, until: 2020-01-01T00:00:00Z}
      changed | sum(rate(a_bucket[5m]))       | {match: '__name__:a', action: drop}
      same    | {__name__=~"node_.*"}         | {match: '__name__:http_*', action: drop}
      unknown | {__name__=~"ht.*"}            | {match: '__name__:http_*', action: drop}
      changed | {job="a"}                     | {match: '__name__:b', action: drop}
      """)
  void underRules(String verdict, String query, String rules) {
    assertThat(
            judge("{unmatched: pass, rules: [" + rules + "]}", Traffic.UNKNOWN, query)
                .verdict()
                .word())
        .isEqualTo(verdict);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " | ",
      quoteCharacter = '§',
      textBlock =
          """
      changed | sum(a)          | unmatched: drop
      unknown | sum(a)          | rules: [{match: '!pod:*', action: pass}]
      same    | sum(a)          | rules: [{match: 'pod:x', action: pass}]
      same    | sum(a)          | external_labels: {site: x}
      changed | sum by (site) (a) | external_labels: {site: x}
      changed | a               | unmatched: pass, external_labels: {site: x}
      same    | sum(a)          | relabel_configs: [{action: labeldrop, regex: 'x.*'}]
      changed | sum(a{xy="1"})  | relabel_configs: [{action: labeldrop, regex: 'x.*'}]
      changed | sum(a)          | unmatched: pass, relabel_configs: [{action: labeldrop, regex: x}]
      same    | sum(a)          | relabel_configs: [{action: drop, source_labels: [__name__, x], regex: 'b;.*'}]
      changed | sum(b)          | relabel_configs: [{action: drop, source_labels: [__name__, x], regex: 'b;1'}]
      changed | sum(old_a)      | output_relabel_configs: [{source_labels: [__name__], regex: 'old_(.*)', target_label: __name__, replacement: new_$1}]
      unknown | sum(new_a)      | output_relabel_configs: [{source_labels: [__name__], regex: 'old_(.*)', target_label: __name__, replacement: new_$1}]
      same    | sum(a)          | output_relabel_configs: [{source_labels: [__name__], regex: 'old_(.*)', target_label: __name__, replacement: new_$1}]
      changed | sum by (x) (a)  | derived_labels: [{label: x, from: [{source_label: y}]}]
      unknown | a_bucket        | rules: [{match: '__name__:a_bucket', action: pass}]
      """)
  void underOtherKeys(String verdict, String query, String keys) {
    assertThat(judge("{" + keys + "}", Traffic.UNKNOWN, query).verdict().word()).isEqualTo(verdict);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " | ",
      textBlock =
          """
      same    | sum without (pod) (rate(faults[5m]))
      changed | sum(faults)
      same    | threads_count > 3
      changed | count_over_time(threads_count[5m])
      same    | sum({__name__=~"thr.*"})
      changed | sum(pause)
      unknown | sum(doubled)
      """)
  void aClusterSaysWhichLabelsAndTypesThereAre(String verdict, String query) {
    Traffic traffic =
        new Traffic(
            Map.of(
                "faults",
                    new Traffic.Metric(Set.of("job", "pod"), Set.of(SampleType.CUMULATIVE_COUNTER)),
                "threads_count", new Traffic.Metric(Set.of("job"), Set.of(SampleType.GAUGE)),
                "pause", new Traffic.Metric(Set.of("quantile"), Set.of(SampleType.GAUGE)),
                "doubled", new Traffic.Metric(Set.of("__replica__"), Set.of(SampleType.GAUGE))),
            true);

    assertThat(judge("drop_labels: [pod, host, __replica__]", traffic, query).verdict().word())
        .isEqualTo(verdict);
  }

  @Test
  void theReasonNamesTheRuleTheLabelAndAFixThatWorks() {
    String query = "sum by (zone) (rate(a_total{code=\"500\"}[5m]))";

    assertThat(judge("rules: [{name: slim, by: [job]}]", Traffic.UNKNOWN, query).reason())
        .isEqualTo(
            "a_total: rule \"slim\" removes the label code; the query filters on it. Fix: add code and zone to the by of rule \"slim\".");
    assertThat(
            judge("rules: [{name: slim, by: [job, code, zone]}]", Traffic.UNKNOWN, query).verdict())
        .isEqualTo(Verdict.SAME);
  }

  @Test
  void aChangeFollowsRecordingRulesEvenInACircle() {
    List<FoundQuery> queries =
        List.of(
            recording("a:one", "avg(depth) or a:two"),
            recording("a:two", "a:one"),
            recording("a:sum", "sum(depth)"),
            FoundQuery.plain("a:two > 1", "", 0, ""),
            FoundQuery.plain("a:sum > 1", "", 0, ""));

    List<Judgement> judgements = judge("", Traffic.UNKNOWN, queries);

    assertThat(judgements)
        .extracting(judgement -> judgement.verdict().word())
        .containsExactly("changed", "changed", "same", "changed", "same");
    assertThat(judgements.get(3).reason()).contains("through recording rule a:one");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " | ",
      textBlock =
          """
      same    | {without: [pod]}  | {name: renamed, without: [pod, other]}
      changed | {without: [pod]}  | {without: [pod, zone]}
      same    | {by: [job], expansive_match: true} | {by: [job, zone], expansive_match: true}
      changed | {without: [pod]}  | {match: '__name__:a', action: drop}
      same    | {match: '__name__:a', action: drop} | {without: [pod, zone]}
      """)
  void aBaselineHidesOnlyWhatWasLostBefore(String verdict, String before, String after) {
    String query = "sum by (pod, zone) (a)";

    Judgement since =
        judge("rules: [" + after + "]", Traffic.UNKNOWN, query)
            .since(judge("rules: [" + before + "]", Traffic.UNKNOWN, query));

    assertThat(since.verdict().word()).isEqualTo(verdict);
  }

  private static FoundQuery recording(String name, String text) {
    return new FoundQuery(
        text,
        FoundQuery.Kind.RECORDING,
        "",
        0,
        "recording rule " + name,
        name,
        Set.of(),
        Variables.NONE);
  }

  private static Judgement judge(String yaml, Traffic traffic, String query) {
    return judge(yaml, traffic, List.of(FoundQuery.plain(query, "", 0, ""))).get(0);
  }

  private static List<Judgement> judge(String yaml, Traffic traffic, List<FoundQuery> queries) {
    Config config = ConfigLoader.parse(yaml);
    KnownQueries known =
        new KnownQueries(new Found(queries, List.of(), 0), config.impact().scrapeInterval());
    assertThat(known.queries()).allSatisfy(query -> assertThat(query.problem()).isNull());
    return Impact.of(known, config, Judge.inForce(config, 1_800_000_000_000L), traffic);
  }
}
