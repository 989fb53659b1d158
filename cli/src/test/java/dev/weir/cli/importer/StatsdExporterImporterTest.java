package dev.weir.cli.importer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.cli.RuleRig;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.config.StatsdConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StatsdExporterImporterTest {
  private static final String MAPPINGS =
      """
      defaults: {glob_disable_ordering: %s}
      mappings:
        - {match: 'shop\\.(\\w+)', match_type: regex, name: "part_${1}_of_$0"}
        - {match: "shop.*.sold", name: "any_$1"}
        - {match: "shop.hats.*", name: "hats_$1"}
        - {match: '^till\\.(?P<id>\\d+)$', match_type: regex, name: "till_${id}"}
      """;

  @ParameterizedTest
  @CsvSource({
    "false, shop.hats.sold, any_hats",
    "true, shop.hats.sold, hats_sold",
    "false, my.shop.door.open, part_door_of_shop.door",
    "false, till.7, till_7",
    "false, till.7.x, unmapped"
  })
  void mappingsAreTriedAsTheExporterTriesThem(boolean unordered, String name, String mapped) {
    StatsdConfig statsd =
        ConfigLoader.parse(convert(MAPPINGS.formatted(unordered)).yaml()).statsd();

    assertThat(
            statsd.mappings().stream()
                .flatMap(
                    mapping ->
                        mapping
                            .pattern()
                            .match(name)
                            .map(found -> found.expand(mapping.name()))
                            .stream())
                .findFirst()
                .orElse("unmapped"))
        .isEqualTo(mapped);
    assertThat(statsd.timerScale()).isEqualTo(0.001);
  }

  @Test
  void timersGetTheExportersSeries() {
    Peer.Imported imported =
        convert(
            """
            defaults:
              summary_options: {quantiles: [{quantile: 0.5, error: 0.05}]}
            mappings:
              - {match: "db.*", name: "db_${1}_seconds", observer_type: histogram, histogram_options: {buckets: [1]}}
              - {match: "junk.*", name: dropped, action: drop, ttl: 1m}
            """);

    RuleRig.check(
        imported.yaml(),
        """
        send   measurement  page{host="a"}     1 2 9
        send   measurement  db_read_seconds{}  3 4
        write  page_sum{host="a"}              12
        write  page_count{host="a"}            3
        write  page{host="a",quantile="0.5"}   2
        write  db_read_seconds_sum{}           7
        write  db_read_seconds_count{}         2
        write  db_read_seconds{}               2
        """);
    assertThat(imported.notes())
        .anyMatch(line -> line.contains("mappings[0].histogram_options: not carried over"))
        .anyMatch(line -> line.contains("mappings[1].ttl: not carried over"));
  }

  @Test
  void aSumTakesNegativeValuesAndOtherTrafficIsLeftAlone() {
    String yaml = convert("{defaults: {observer_type: histogram}}").yaml();

    assertThat(ConfigLoader.parse(yaml).statsd().mergeDashes()).isTrue();
    RuleRig.check(
        yaml,
        """
        send   measurement  drift{}           5 -8 1
        send   gauge        not_statsd{a="1"}  4 5
        write  drift_sum{}        -2
        write  drift_count{}      3
        write  drift{}            3
        write  not_statsd{a="1"}  4 5
        """);
  }

  @Test
  void refusesAFileOfAnotherKind() {
    assertThatThrownBy(() -> convert("- {interval: 1m}")).hasMessageContaining("has no mappings");
  }

  private static Peer.Imported convert(String text) {
    return Peer.STATSD_EXPORTER.convert("in.yaml", text);
  }
}
