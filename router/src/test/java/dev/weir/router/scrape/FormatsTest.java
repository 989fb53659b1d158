package dev.weir.router.scrape;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.SampleType;
import dev.weir.router.route.Written.Sample;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Where OpenMetrics and the text format part. */
class FormatsTest {
  private static final String OPEN_METRICS =
      "# TYPE sent unknown\nsent 7.0\n# TYPE odd unknown\nodd 1.0\n# EOF\n";
  private static final String TEXT = "# TYPE sent counter\nsent 8\n# TYPE odd untyped\nodd 1\n";

  @Test
  void aCounterThatOpenMetricsCallsUnknownIsAskedAboutOnce() {
    ScrapeRig rig = new ScrapeRig("", "");
    assertThat(rig.serve(OPEN_METRICS)).isEmpty();

    List<Sample> first = rig.serve(TEXT);
    List<Sample> second = rig.serve(OPEN_METRICS);

    assertThat(first)
        .map(Sample::toString)
        .contains("sent{job=j} 7")
        .doesNotContain("sent{job=j} 8");
    for (List<Sample> samples : List.of(first, second)) {
      assertThat(typeOf("sent", samples)).isEqualTo(SampleType.CUMULATIVE_COUNTER);
      assertThat(typeOf("odd", samples)).isEqualTo(SampleType.GAUGE);
    }
    assertThat(rig.requests)
        .map(request -> request.formats().mediaTypes().get(0).replaceAll("/.*", ""))
        .containsExactly("application", "text", "application");
  }

  @Test
  void aTargetThatRefusesTheQuestionIsStillUpAndIsAskedAgainLater() {
    ScrapeRig rig = new ScrapeRig("", "");
    rig.serve(OPEN_METRICS);
    assertThat(rig.refuse()).map(Sample::toString).contains("up{job=j} 1", "sent{job=j} 7");
    assertThat(rig.serve(OPEN_METRICS)).isNotEmpty();

    rig.pass(600_000);
    rig.serve(OPEN_METRICS);
    assertThat(typeOf("sent", rig.serve(TEXT))).isEqualTo(SampleType.CUMULATIVE_COUNTER);
  }

  @Test
  void aJobThatRulesTextOutIsNotAskedForIt() {
    ScrapeRig rig = new ScrapeRig("scrape_protocols: [PrometheusProto, OpenMetricsText1.0.0]", "");

    assertThat(typeOf("sent", rig.serve(OPEN_METRICS))).isEqualTo(SampleType.GAUGE);
    assertThat(rig.requests.get(0).formats().mediaTypes())
        .containsExactly("application/openmetrics-text;version=1.0.0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "0.0", "000", "0.000000001", "-0", "-1.5"})
  void aTimeNoLaterThanTheEpochIsTheScrapes(String time) {
    ScrapeRig rig = new ScrapeRig("", "");

    assertThat(rig.serve("a 1 " + time + "\n# EOF\n")).map(Sample::toString).contains("a{job=j} 1");
    assertThat(rig.drops.total(DropReason.MALFORMED)).isZero();
  }

  private static SampleType typeOf(String name, List<Sample> samples) {
    return samples.stream()
        .filter(sample -> sample.toString().startsWith(name + "{"))
        .findFirst()
        .orElseThrow()
        .recipe()
        .type();
  }
}
