package dev.weir.router.route;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.FirstSample;
import dev.weir.common.frame.Recipe;
import dev.weir.common.frame.SampleType;
import dev.weir.common.frame.ZeroInjection;
import dev.weir.common.rules.Source;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RulesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          # rules                                                   | series                 | outputs                     | dropped
          ``                                                        | x{a=1,pod=p,host=h}    | x{a=1}                      | ``
          ``                                                        | <job=j,instance=i,~r=1>x | x{job=j}                  | ``
          {by: [a]}                                                 | x{a=1,b=2}             | x{a=1}                      | ``
          {by: [pod]}                                               | x{a=1,pod=p}           | x{pod=p}                    | ``
          {by: []}                                                  | <job=j>x{a=1}          | x                           | ``
          {by: [a, c]}                                              | x{a=1,b=2,pod=p}       | x{a=1,b=2}                  | ``
          {by: [a, c], expansive_match: true}                       | x{a=1,b=2}             | x{a=1}                      | ``
          {without: [a]}                                            | x{a=1,b=2,pod=p}       | x{b=2,pod=p}                | ``
          {metric_name: '{{ .MetricName }}:all'}                    | x{a=1,pod=p}           | x:all{a=1}                  | ``
          {aggregate: [sum, rate]}                                  | x                      | x_sum x_rate                | ``
          {by: [a], metric_name: y}, {by: [b], metric_name: z}      | x{a=1,b=2}             | y{a=1} z{b=2}               | ``
          {match: 'a:{1,12} b:!2', by: []}                          | x{a=12,b=3}            | x                           | ``
          {match: 'a:{1,12} b:!2', by: []}                          | x{a=12}                | x{a=12}                     | ``
          {match: 'r_s:1', by: []}                                  | <~r.s=1>x{a=1}         | x                           | ``
          {by: [r_s]}                                               | <~r.s=1,job=j>x{a=1}   | x{r_s=1}                    | ``
          {by: [r]}                                                 | <~r=sender>x{r=point}  | x{r=point}                  | ``
          {by: [job]}                                               | <job=sender>x{job=point} | x{job=sender}             | ``
          {by: [__g0__]}                                            | x{~__g0__=a,~__g1__=b} | x{__g0__=a}                 | ``
          {by: [a]}                                                 | x_bucket{a=1,b=2,le=5} | x_bucket{a=1,le=5}          | ``
          {by: [a, le]}                                             | x_bucket{a=1,b=2,le=5} | x_bucket{a=1,le=5}          | ``
          {by: [a, le]}                                             | x_count{a=1,b=2}       | x_count{a=1}                | ``
          {action: pass}, {match: 'a:1', action: pass}              | x{a=1,pod=p}           | x{a=1,pod=p}                | ``
          {action: raw}, {action: pass}, {action: raw}              | x{pod=p}               | x:raw{pod=p} x{pod=p}       | ``
          {action: pass, preview: true}, {action: pass}             | x{pod=p}               | x{pod=p}                    | ``
          {action: pass}                                            | <instance=i,~r=1>x{pod=p} | x{instance=i,pod=p}      | ``
          {action: raw}                                             | x{pod=p}               | x:raw{pod=p} x              | ``
          {action: pass}, {by: [], metric_name: y}                  | x{pod=p}               | x{pod=p} y                  | ``
          {by: []}, {action: raw}, {match: 'a:1', action: drop}     | x{a=1}                 | ``                          | rule=1
          {match: '__name__:x', action: drop, preview: true}                             | x{a=1}                 | x{a=1}                      | ``
          {by: [], preview: true}                                   | x{a=1}                 | x{a=1}                      | ``
          {match: '__name__:x', action: drop, until: 2020-01-01T00:00:00Z}               | x                      | x                           | ``
          {match: '__metric_type__:gauge', action: drop}            | x                      | x                           | ``
          {match: '__metric_source__:otlp', action: drop}           | x                      | ``                          | rule=1
          {aggregate: [sum, p95]}                                   | x                      | x_sum                       | unsupported_aggregation=1
          {by: [], aggregate: p95}                                  | x{a=1,pod=p}           | x{a=1}                      | unsupported_aggregation=1
          {match: 'a:1', by: [c]}, {match: 'b:2', by: [c]}          | x{a=1,b=2,c=3}         | x{c=3}                      | rule_conflict=1
          {match: 'a:1', by: [a]}, {match: 'b:2', without: [b]}     | x{a=1,b=2}             | x{a=1}                      | rule_conflict=1
          """)
  void rulesChooseTheOutputs(String rules, String series, String outputs, String dropped) {
    var rig = new RouteRig("rules: [" + rules + "]");

    assertThat(String.join(" ", rig.send(series).outputs())).isEqualTo(outputs);
    assertThat(rig.dropped()).isEqualTo(dropped);
    assertThat(rig.receipt.rejectedPoints()).isZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          # configuration                                                                   | series           | outputs
          drop_labels: [a]                                                                  | x{a=1,pod=p}     | x{pod=p}
          external_labels: {dc: eu}                                                         | x{a=1}           | x{a=1,dc=eu}
          external_labels: {dc: eu}                                                         | x{dc=us}         | x{dc=us}
          external_labels: {dc: eu}                                                         | <~dc=us>x        | x{dc=eu}
          otlp: {promote_resource_attributes: [r.s]}                                        | <~r.s=1,~t=2>x   | x{r_s=1}
          otlp: {promote_resource_attributes: [r_s]}                                        | <~r.s=1>x{r_s=2} | x{r_s=2}
          relabel_configs: [{source_labels: [r], target_label: b}]                          | <~r=1>x          | x{b=1}
          relabel_configs: [{source_labels: [a], target_label: pod}]                        | x{a=1}           | x{a=1}
          relabel_configs: [{source_labels: [a], target_label: __name__}]                   | x{a=y}           | y{a=y}
          relabel_configs: [{source_labels: [a], regex: '1', action: drop}]                 | x{a=1}           | ``
          relabel_configs: [{regex: 'a.*', action: labeldrop}]                              | x{ab=1,b=2}      | x{b=2}
          relabel_configs: [{regex: 'r_(.*)', action: labelmap}]                            | <~r_s=1>x{a=2}   | x{a=2,s=1}
          output_relabel_configs: [{source_labels: [pod], target_label: b}]                 | x{a=1,pod=p}     | x{a=1}
          output_relabel_configs: [{source_labels: [a], target_label: pod}]                 | x{a=1}           | x{a=1,pod=1}
          derived_labels: [{label: team, from: [{match: 'a:1', value: red}]}]               | x{a=1}           | x{a=1,team=red}
          derived_labels: [{label: team, from: [{match: 'a:1', value: red}]}]               | <~team=own>x{a=1} | x{a=1,team=own}
          """)
  void labelsAreRewrittenAroundTheRules(String config, String series, String outputs) {
    assertThat(String.join(" ", new RouteRig(config).send(series).outputs())).isEqualTo(outputs);
  }

  @Test
  void rulesSeeTheNameThatRelabellingGave() {
    var rig =
        new RouteRig(
            """
            relabel_configs: [{source_labels: [__name__], regex: old, target_label: __name__, replacement: new}]
            rules: [{match: '__name__:new a:1', by: []}]
            """);

    assertThat(rig.send("old{a=1}", "old{a=2}").outputs()).containsExactly("new", "new{a=2}");
  }

  @Test
  void recipeCarriesTheRule() {
    var rig =
        new RouteRig(
            """
            rules:
              - {name: r, match: 'a:1', type: gauge, aggregate: p90, interval: 10s, gauge_value: max}
              - {name: s, match: 'a:2', first_sample: count, zero_injection: immediate}
            """);
    long loaded = RouteRig.START_MILLIS;

    assertThat(rig.send("x{a=1}", "x{a=2}").samples())
        .extracting(Written.Sample::recipe)
        .containsExactly(
            new Recipe(
                "r",
                SampleType.GAUGE,
                Aggregation.QUANTILE,
                0.9,
                10_000,
                5_000,
                ZeroInjection.DELAYED,
                FirstSample.AUTO,
                true,
                loaded,
                0),
            new Recipe(
                "s",
                SampleType.CUMULATIVE_COUNTER,
                Aggregation.SUM,
                0,
                60_000,
                15_000,
                ZeroInjection.IMMEDIATE,
                FirstSample.COUNT,
                false,
                loaded,
                0));
  }

  @Test
  void gaugeReadAsADeltaMakesTheRequestNeedAnId() {
    var rig = new RouteRig("rules: [{match: 'a:1', type: delta_counter}]");
    rig.type = SampleType.GAUGE;

    rig.send("x{a=2}");
    assertThat(rig.receipt.hasDeltas()).isFalse();
    rig.send("x{a=1}");
    assertThat(rig.receipt.hasDeltas()).isTrue();
  }

  @Test
  void tenantsRuleLeavesOtherTenantsAlone() {
    var rig = new RouteRig("rules: [{tenant: red, by: []}]");

    rig.tenant = "red";
    assertThat(rig.send("x{a=1}").samples())
        .extracting("tenant", "output")
        .containsExactly(tuple("red", "x"));
    rig.tenant = "blue";
    assertThat(rig.send("x{a=1}").samples())
        .extracting("tenant", "output")
        .containsExactly(tuple("blue", "x{a=1}"));
  }

  @Test
  void matchesAreCountedBySampleAndOutliveAReload() {
    var rig =
        new RouteRig("rules: [{name: one, match: 'a:1'}, {name: two, match: 'a:2', action: drop}]");
    rig.send("x{a=1}", "y{a=1}", "x{a=2}", "x{a=3}");
    rig.reload("rules: [{name: two, match: 'a:3', action: drop}, {name: one, match: 'a:1'}]");
    rig.send("x{a=1}");

    assertThat(rig.routing.ruleReports())
        .extracting(report -> report.rule().name(), RuleReport::matchedSamples)
        .containsExactly(tuple("two", 0L), tuple("one", 3L));
    assertThat(rig.routing.receivedSamples(Source.OTLP)).isEqualTo(5);
  }

  @Test
  void previewReportsWhatItWouldWrite() {
    var rig =
        new RouteRig("rules: [{match: 'a:1', by: [b], aggregate: [sum, count], preview: true}]");

    rig.send("x{a=1,b=2}", "x{a=1,b=2}", "x{a=2,b=2}");

    RuleReport report = rig.routing.ruleReports().get(0);
    assertThat(report.matchedSamples()).isEqualTo(2);
    assertThat(report.examples())
        .containsExactly(
            new RuleReport.Example(
                "", "x{a=\"1\",b=\"2\"}", List.of("x_sum{b=\"2\"}", "x_count{b=\"2\"}")));
  }

  @Test
  void previewKeepsFewExamplesHoweverMuchItMatches() {
    var rig = new RouteRig("rules: [{by: [], preview: true}]");

    for (int i = 0; i < 100; i++) {
      rig.clock.advance(1000);
      rig.send("x{a=" + i + "}");
    }

    assertThat(rig.routing.ruleReports().get(0).examples()).hasSize(20);
  }
}
