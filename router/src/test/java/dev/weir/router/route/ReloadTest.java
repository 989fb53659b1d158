package dev.weir.router.route;

import static dev.weir.router.route.RouteRig.START_MILLIS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.frame.SampleType;
import java.time.Instant;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An output is shown with the seconds after the start since which its series has fed it. */
class ReloadTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          # before                                   | after                                          | series     | outputs
          ``                                         | rules: [{match: 'a:1', by: []}]                | x{a=1}     | x@10
          ``                                         | rules: [{match: 'a:1', by: []}]                | x{a=2}     | x{a=2}
          ``                                         | rules: [{action: raw}]                         | x          | x:raw@10 x
          rules: [{match: 'a:1', action: drop}]      | ``                                             | x{a=1}     | x{a=1}@10
          rules: [{match: 'a:1', action: drop}]      | ``                                             | x{a=2}     | x{a=2}
          rules: [{match: 'a:1', by: []}]            | rules: [{match: 'a:{1,2}', by: []}]            | x{a=1}     | x
          rules: [{match: 'a:1', by: []}]            | rules: [{match: 'a:{1,2}', by: []}]            | x{a=2}     | x@10
          rules: [{name: old, by: []}]               | rules: [{name: new, by: []}]                   | x          | x
          rules: [{by: [], preview: true}]           | rules: [{by: []}]                              | x{a=1}     | x@10
          ``                                         | external_labels: {dc: eu}                      | x          | x{dc=eu}@10
          ``                                         | drop_labels: [a]                               | x{a=1}     | x@10
          ``                                         | otlp: {promote_resource_attributes: [r]}       | <~r=1>x    | x{r=1}@10
          ``                                         | limits: {max_labels: 30}                       | x          | x
          """)
  void onlyARouteThatIsNewToTheSeriesCarriesTheReloadsTime(
      String before, String after, String series, String outputs) {
    var rig = new RouteRig(before);
    rig.send(series);
    rig.clock.advance(10_000);
    rig.reload(after);

    assertThat(outputs(rig, series)).isEqualTo(outputs);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          # type             | before          | after                       | series   | written
          GAUGE              | ``              | unmatched: pass             | x{pod=p} | x stale, x{pod=p} 1
          GAUGE              | ``              | rules: [{match: 'pod:*', action: drop}] | x{pod=p} | x stale
          GAUGE              | ``              | rules: [{action: raw}]      | x{pod=p} | x:raw{pod=p} 1, x 1
          GAUGE              | ``              | rules: [{action: pass}]     | x{a=1}   | x{a=1} 1
          GAUGE              | ``              | drop_labels: [pod]          | x{pod=p} | x 1
          GAUGE              | ``              | relabel_configs: [{action: labeldrop, regex: a}] | x{a=1} | x{a=1} stale, x 1
          CUMULATIVE_COUNTER | ``              | unmatched: pass             | x{pod=p} | x{pod=p} 1
          CUMULATIVE_COUNTER | unmatched: pass | ``                          | x{pod=p} | x{pod=p} stale, x 1
          """)
  void seriesIsEndedWhereItsLastValueWouldLinger(
      SampleType type, String before, String after, String series, String written) {
    var rig = new RouteRig(before);
    rig.type = type;
    rig.reload(after);

    assertThat(String.join(", ", rig.send(series).lines())).isEqualTo(written);
    rig.clock.advance(5 * 60_000);
    assertThat(rig.send(series).lines()).noneMatch(line -> line.endsWith("stale"));
  }

  @Test
  void eachRouteKeepsTheTimeOfItsOwnReload() {
    var rig = new RouteRig("");
    rig.clock.advance(10_000);
    rig.reload("rules: [{match: 'a:1', by: []}]");
    rig.clock.advance(10_000);
    rig.reload("rules: [{match: 'a:1', by: []}, {match: 'a:2', metric_name: y}]");

    assertThat(outputs(rig, "x{a=1}", "x{a=2}", "x{a=3}")).isEqualTo("x@10 y{a=2}@20 x{a=3}");
  }

  @Test
  void routeThatWasTakenAwayAndGivenBackIsNew() {
    var rig = new RouteRig("");
    rig.clock.advance(10_000);
    rig.reload("rules: [{match: '__name__:x', action: drop}]");
    rig.clock.advance(10_000);
    rig.reload("");

    assertThat(outputs(rig, "x")).isEqualTo("x@20");
  }

  @Test
  void reloadsTimeIsCarriedUntilNoCounterFromBeforeItIsYoung() {
    var rig = new RouteRig("stale_after: 5m");
    rig.clock.advance(10_000);
    rig.reload("{stale_after: 5m, drop_labels: [a]}");

    rig.clock.advance(599_999);
    assertThat(outputs(rig, "x{a=1}")).isEqualTo("x@10");
    rig.clock.advance(1);
    assertThat(outputs(rig, "x{a=1}")).isEqualTo("x");
  }

  @Test
  void burstOfReloadsNeverMakesARouteLookOlderThanItIs() {
    var rig = new RouteRig("rules: [{match: 'a:1', action: drop}]");
    for (int reload = 1; reload <= 20; reload++) {
      rig.clock.advance(1000);
      rig.reload("rules: [{match: 'b:" + reload + "', action: drop}]");
      assertThat(rig.send("x{a=1}").only().recipe().sinceMillis())
          .isGreaterThanOrEqualTo(START_MILLIS + 1000);
    }
    rig.clock.advance(600_000);
    assertThat(outputs(rig, "x{a=1}")).isEqualTo("x{a=1}");
  }

  @Test
  void ruleThatEndsIsLikeAReloadAtThatMoment() {
    var rig =
        new RouteRig(
            "rules: [{match: '__name__:x', action: drop, until: "
                + Instant.ofEpochMilli(START_MILLIS + 30_000)
                + "}]");

    rig.clock.advance(29_999);
    assertThat(outputs(rig, "x")).isEmpty();
    rig.clock.advance(5000);
    assertThat(outputs(rig, "x")).isEqualTo("x@30");
    assertThat(rig.routing.ruleReports()).extracting(RuleReport::ended).containsExactly(true);
  }

  @Test
  void requestUnderWayKeepsTheRulesItBeganWith() {
    var rig = new RouteRig("");
    rig.begin();
    rig.reload("rules: [{match: '__name__:x', action: drop}]");
    rig.select("x");
    rig.ingest.number(1);

    assertThat(rig.finish().outputs()).containsExactly("x");
    assertThat(rig.send("x").outputs()).isEmpty();
  }

  @Test
  void untouchedRuleKeepsTheTimeItWasLoaded() {
    var rig = new RouteRig("rules: [{name: same, match: 'a:1'}, {name: other, match: 'a:2'}]");
    rig.clock.advance(10_000);
    rig.reload("rules: [{name: same, match: 'a:1'}, {name: other, match: 'a:2', interval: 5s}]");

    assertThat(rig.send("x{a=1}", "x{a=2}", "x{a=3}").samples())
        .extracting(sample -> sample.recipe().loadedMillis() - START_MILLIS)
        .containsExactly(0L, 10_000L, 0L);
  }

  private static String outputs(RouteRig rig, String... series) {
    return rig.send(series).samples().stream()
        .map(sample -> sample.output() + since(sample.recipe().sinceMillis()))
        .collect(Collectors.joining(" "));
  }

  private static String since(long millis) {
    return millis == 0 ? "" : "@" + (millis - START_MILLIS) / 1000;
  }
}
