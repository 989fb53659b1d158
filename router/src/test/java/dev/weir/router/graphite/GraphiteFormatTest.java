package dev.weir.router.graphite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.common.config.ConfigLoader;
import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.SampleType;
import dev.weir.router.lines.FakeForwarder.Sample;
import dev.weir.router.lines.LineRig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GraphiteFormatTest {
  private final LineRig rig = new LineRig(GraphiteFormat::new, "");

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
          disk.free 42 1700000000                 => disk_free{}=42        => 1700000000000
          disk.free;dc=east;host=a -1.5 1700000000.25 => disk_free{dc=east}=-1.5 => 1700000000250
          1m.load-avg \t 1   1700000000123        => _1m_load_avg{}=1      => 1700000000123
          m 1 -1                                  => m{}=1                 => 1800000000000
          m 1 N                                   => m{}=1                 => 1800000000000
          m 1                                     => m{}=1                 => 1800000000000
          """)
  void readsALineAsAGauge(String line, String written, long timeMillis) {
    assertThat(rig.send(line).written()).containsExactly(written);
    Sample sample = rig.forwarder.samples().get(0);
    assertThat(sample.type()).isEqualTo(SampleType.GAUGE);
    assertThat(sample.timeNanos() / 1_000_000).isEqualTo(timeMillis);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"m", "m x 1", "m nan 1", "m 1 soon", "m 1 -5", "m 1 1e30", "m 1 1 1", ";k=v 1 1"})
  void aBadLineCostsOnlyItself(String line) {
    assertThat(rig.send(line + "\nok 1 -1").written()).containsExactly("ok{}=1");
    assertThat(rig.drops.total(DropReason.MALFORMED)).isEqualTo(1);
  }

  @Test
  void aPathHasAtMost64Parts() {
    assertThat(rig.send("a.".repeat(63) + "a 1\n" + "a.".repeat(64) + "a 1").written()).hasSize(1);
    assertThat(rig.drops.lastExample(DropReason.MALFORMED)).contains("more than 64 parts");
  }

  @Test
  void rulesMatchAndKeepPositions() {
    LineRig ruled =
        new LineRig(
            GraphiteFormat::new,
            "rules: [{match: '__g0__:web __g2__:load', by: [__g1__], metric_name: load}]");

    assertThat(ruled.send("web.eu.load.a 1\nweb.us-1.load.b 2\ndb.eu.load.a 3").written())
        .containsExactlyInAnyOrder("load{__g1__=eu}=1", "load{__g1__=us-1}=2", "db_eu_load_a{}=3");
  }

  @Test
  void aReplacedPartMergesSeriesAndKeepsItsPlace() {
    LineRig ruled =
        new LineRig(
            GraphiteFormat::new, "rules: [{match: '__g0__:c', graphite_replace: {__g2__: ANY}}]");

    assertThat(
            ruled
                .send("c.eu.i1.hits 1\nc.eu.i_2.hits 2\nc.eu.i.2_hits 3\nc.é-x.i1 4\nc.short 5")
                .written())
        .containsExactlyInAnyOrder(
            "c_eu_ANY_hits{}=1",
            "c_eu_ANY_hits{}=2",
            "c_eu_ANY_2_hits{}=3",
            "c___x_ANY{}=4",
            "c_short{}=5");
    assertThat(ruled.forwarder.samples()).extracting(Sample::series).doesNotHaveDuplicates();
  }

  @Test
  void relabellingGivesAPartItsOwnLabel() {
    LineRig relabelled =
        new LineRig(
            GraphiteFormat::new,
            "relabel_configs: [{source_labels: [__g1__], target_label: region}]");

    assertThat(relabelled.send("web.eu.load 1").written())
        .containsExactly("web_eu_load{region=eu}=1");
  }

  @Test
  void onlyPositionsCanBeReplaced() {
    assertThatThrownBy(() -> ConfigLoader.parse("rules: [{graphite_replace: {host: x}}]"))
        .hasMessageContaining("is not a positional label");
  }
}
