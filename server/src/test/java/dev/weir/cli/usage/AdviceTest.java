package dev.weir.cli.usage;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.cli.usage.report.Advice;
import dev.weir.common.frame.SampleType;
import java.util.List;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each piece of advice is pasted into a file, and must then save what it said. */
class AdviceTest {
  private static final int SERIES = 600;
  private static final IntFunction<String> USERS =
      i ->
          "hits{pod=%d,user=%d,zone=%d,env=%s}"
              .formatted(i % 2, i / 2, i / 2 % 3, i / 2 % 5 == 0 ? "test" : "prod");

  @Test
  void defaultRollupGetsANewRuleThatStillDropsTheUsualLabels() throws Exception {
    Advice advice = follow("", "", USERS);

    assertThat(advice)
        .isEqualTo(
            new Advice(
                    List.of("user"),
                    294,
                    6,
                    false,
                    """
                  - name: trim-shop-hits
                    match: __name__:hits
                    tenant: shop
                    without: [instance, pod, host, user]
                """,
                    null)
                .forTypes(List.of(SampleType.GAUGE)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{name: mine, match: '__name__:h* zone:{0,1,2}', by: [user, zone]}",
        "{name: mine, by: [user]}",
        "{name: mine, tenant: 's*', without: [pod], aggregate: [max, p99.9], interval: 90s, gauge_value: max}",
        "{name: mine, metric_name: '{{ .MetricName }}:x', type: counter, first_sample: count, zero_injection: 'off',"
            + " until: 2099-01-01T00:00:00Z}",
        "{name: mine, match: '__name__:hits', action: pass}",
      })
  void ruleThatWritesTheOutputsIsReplaced(String rule) throws Exception {
    Advice advice = follow("", "  - " + rule + "\n", USERS);

    assertThat(advice.replaces()).isEqualTo("mine");
    assertThat(advice.dropLabels()).containsExactly("user");
  }

  @Test
  void newRuleKeepsClearOfSeriesThatAnotherClaims() throws Exception {
    Advice advice = follow("", "  - {match: '__name__:hits env:test', by: [env]}\n", USERS);

    assertThat(advice.rule()).contains("__name__:hits !env:test");
  }

  @Test
  void ruleMatchesTheNameThatRelabellingGives() throws Exception {
    String settings = "relabel_configs: [{target_label: __name__, replacement: visits}]\n";

    assertThat(follow(settings, "", USERS).rule()).contains("__name__:visits");
  }

  @Test
  void labelThatRelabellingSetsCanBeDropped() throws Exception {
    String settings =
        "relabel_configs: [{source_labels: [user], target_label: who}, {regex: user, action: labeldrop}]\n";

    assertThat(follow(settings, "", USERS).dropLabels()).containsExactly("who");
  }

  @Test
  void seriesThatLackTheLabelAreNotCountedAsSaved() throws Exception {
    Advice advice =
        follow("", "", i -> i % 3 == 0 ? "hits{path=" + i + "}" : "hits{user=" + i + "}");

    assertThat(advice.savedSeries()).isEqualTo(399);
  }

  @Test
  void labelsThatChangeTogetherGoTogether() throws Exception {
    Advice advice =
        follow("", "", i -> "hits{request=%d,trace=t%d,zone=%d}".formatted(i, i, i % 4));

    assertThat(advice.dropLabels()).containsExactlyInAnyOrder("request", "trace");
    assertThat(advice.rough()).isTrue();
  }

  @Test
  void bucketsAndSmallMetricsAreLeftAlone() throws Exception {
    UsageRig rig =
        new UsageRig("")
            .send(100, i -> "lag_bucket{le=" + i + "}")
            .send(5, i -> "few{id=" + i + "}");

    assertThat(rig.report().metrics()).hasSize(2).allMatch(metric -> metric.advice() == null);
  }

  @Test
  void adviceEndsOnceItIsFollowed() throws Exception {
    UsageRig rig = new UsageRig("").send(SERIES, USERS);

    rig.reload("rules:\n" + rig.metric("hits").advice().rule());

    assertThat(rig.send(SERIES, USERS).metric("hits").advice()).isNull();
  }

  private static Advice follow(String settings, String rules, IntFunction<String> series)
      throws Exception {
    UsageRig before = rig(settings + (rules.isEmpty() ? "" : "rules:\n" + rules), series);
    Advice advice = before.metric("hits").advice();
    assertThat(advice).isNotNull();

    UsageRig after =
        rig(
            settings + "rules:\n" + (advice.replaces() == null ? rules : "") + advice.rule(),
            series);

    assertThat(after.report().total().outputSeries())
        .as(advice.rule())
        .isEqualTo(advice.seriesLeft());
    assertThat(before.report().total().outputSeries())
        .isEqualTo(advice.seriesLeft() + advice.savedSeries());
    assertThat(after.report().drops()).isEmpty();
    return advice;
  }

  private static UsageRig rig(String yaml, IntFunction<String> series) {
    UsageRig rig = new UsageRig(yaml);
    rig.tenant = "shop";
    return rig.send(SERIES, series);
  }
}
