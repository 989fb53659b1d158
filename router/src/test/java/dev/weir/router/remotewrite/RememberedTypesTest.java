package dev.weir.router.remotewrite;

import static dev.weir.common.frame.SampleType.CUMULATIVE_COUNTER;
import static dev.weir.common.frame.SampleType.GAUGE;
import static dev.weir.router.remotewrite.Version.V1;
import static dev.weir.router.remotewrite.Version.V2;
import static dev.weir.router.remotewrite.WriteRig.sample;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.frame.Recipe;
import dev.weir.common.frame.SampleType;
import dev.weir.common.warning.internal.WarningKind;
import dev.weir.common.warning.internal.Warnings;
import dev.weir.router.route.Written;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class RememberedTypesTest {
  private final WriteRig rig = new WriteRig("");

  @ParameterizedTest
  @CsvSource({
    "GAUGE, threads_count, threads_count, GAUGE",
    "COUNTER, forks, forks, CUMULATIVE_COUNTER",
    "COUNTER, forks, forks_total, CUMULATIVE_COUNTER",
    "GAUGEHISTOGRAM, waiting, waiting_bucket, GAUGE",
    "UNKNOWN, jobs_total, jobs_total, CUMULATIVE_COUNTER"
  })
  void metadataHoldsForLaterRequests(String declared, String family, String name, SampleType type) {
    rig.send(V1, metadata(declared, family));

    assertThat(send(name).recipe().type()).isEqualTo(type);
    assertThat(send(name).help()).isEqualTo("About " + family);
  }

  @ParameterizedTest
  @EnumSource
  void typeLabelHoldsForItsSeriesAndForLaterOnes(Version version) {
    Written written =
        rig.send(
            version,
            "x_count{a=1}" + sample(1),
            "x_count{__type__=gauge}" + sample(1),
            "x_count{a=1}" + sample(1),
            "x_count{__type__=counter}" + sample(1),
            "x_count{__type__=gauge}" + sample(1));

    assertThat(written.samples())
        .map(sample -> sample.recipe().type())
        .containsExactly(CUMULATIVE_COUNTER, GAUGE, GAUGE, CUMULATIVE_COUNTER, GAUGE);
  }

  @Test
  void whatTheSecondVersionSaysHoldsForTheFirst() {
    rig.send(V2, "x_count{}" + sample(1) + " metadata {type: METRIC_TYPE_GAUGE}");

    assertThat(send("x_count").recipe().type()).isEqualTo(GAUGE);
  }

  @Test
  void learnedTypeIsNewerThanTheGuessThatItEnds() {
    Recipe guessed = send("threads_count").recipe();
    Recipe right = send("forks_total").recipe();
    rig.route.clock.advance(1000);
    rig.send(V1, metadata("GAUGE", "threads_count"), metadata("COUNTER", "forks_total"));

    Recipe learned = send("threads_count").recipe();
    assertThat(learned.loadedMillis()).isEqualTo(guessed.loadedMillis() + 1000);
    assertThat(learned.sinceMillis()).isEqualTo(learned.loadedMillis());
    assertThat(send("forks_total").recipe()).isEqualTo(right);
  }

  @Test
  void gaugeThatIsNamedLikeAnOpenMetricsCounterFamilyStaysAGauge() {
    rig.send(V1, metadata("COUNTER", "go_memstats_alloc_bytes"));

    assertThat(send("go_memstats_alloc_bytes_total").recipe().type()).isEqualTo(CUMULATIVE_COUNTER);
    assertThat(send("go_memstats_alloc_bytes").recipe().type()).isEqualTo(GAUGE);
  }

  @Test
  void sendersThatDisagreeAreNamed() {
    rig.send(V1, metadata("COUNTER", "depth"), metadata("GAUGE", "depth"));
    rig.send(V1, metadata("COUNTER", "depth"));

    assertThat(send("depth").recipe().type()).isEqualTo(GAUGE);
    assertThat(rig.route.drops.warnings().current(WarningKind.CONFLICTING_TYPES))
        .map(Warnings.Warning::metric)
        .containsExactly("depth");
  }

  @Test
  void guessThatDecidesARollupIsNamedUntilTheTypeIsKnown() {
    for (String name : List.of("threads_count", "faults", "hits_total", "wait_sum", "wait_count")) {
      send(name);
    }
    assertThat(rig.route.warned()).isEqualTo("guessed_counter threads_count, guessed_gauge faults");

    rig.send(V1, metadata("GAUGE", "threads_count"));
    send("threads_count");
    assertThat(rig.route.warned()).isEqualTo("guessed_gauge faults");
  }

  @ParameterizedTest
  @ValueSource(strings = {"unmatched: pass", "rules: [{type: gauge}]"})
  void guessThatDecidesNothingIsNotNamed(String yaml) {
    WriteRig other = new WriteRig(yaml);
    other.send(V1, "threads_count{}" + sample(1));

    assertThat(other.route.warned()).isEmpty();
  }

  private Written.Sample send(String name) {
    return rig.send(V1, name + "{}" + sample(1)).only();
  }

  private static String metadata(String type, String family) {
    return "metadata {type: %s metric_family_name: '%s' help: 'About %s'}"
        .formatted(type, family, family);
  }
}
