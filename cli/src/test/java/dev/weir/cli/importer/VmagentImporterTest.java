package dev.weir.cli.importer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.cli.RuleRig;
import dev.weir.common.config.ConfigException;
import dev.weir.common.config.ConfigLoader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VmagentImporterTest {
  @Test
  void countersKeepVmagentsNames() {
    RuleRig.check(
        convert(
                """
                - match: '{__name__=~"orders_.+", env!="test"}'
                  interval: 1m
                  by: [zone, shop]
                  outputs: [total_prometheus, increase_prometheus]
                """)
            .yaml(),
        """
        send   gauge  orders_placed{zone="eu",pod="1"}             100 130
        send   gauge  orders_placed{zone="eu",pod="2"}             7 9
        send   delta_counter  orders_paid{zone="eu",pod="2"}       4 4
        send   gauge  orders_placed{zone="eu",pod="3",env="test"}  1
        write  orders_placed:1m_by_shop_zone_total_prometheus{zone="eu"}     32
        write  orders_placed:1m_by_shop_zone_increase_prometheus{zone="eu"}  32
        write  orders_paid:1m_by_shop_zone_total_prometheus{zone="eu"}       8
        write  orders_paid:1m_by_shop_zone_increase_prometheus{zone="eu"}    8
        write  orders_placed{env="test",pod="3",zone="eu"}                   1
        """);
  }

  @Test
  void statisticsAreOverAllSamples() {
    RuleRig.check(
        convert(
                """
                - match: [wait, size]
                  interval: 30s
                  without: [pod]
                  outputs: [avg, sum_samples, count_samples, count_series, "quantiles(0.50, 1)"]
                """)
            .yaml(),
        """
        send   gauge  wait{pod="1"}  1 2 9
        send   gauge  wait{pod="2"}  2 6
        write  wait:30s_without_pod_avg{}                      4
        write  wait:30s_without_pod_sum_samples{}              20
        write  wait:30s_without_pod_count_samples{}            5
        write  wait:30s_without_pod_count_series{}             2
        write  wait:30s_without_pod_quantiles{quantile="0.5"}  2
        write  wait:30s_without_pod_quantiles{quantile="1"}    9
        """);
  }

  @Test
  void outputRelabellingStaysWithItsEntry() {
    RuleRig.check(
        convert(
                """
                - match: a
                  interval: 1m
                  outputs: [max]
                  output_relabel_configs:
                    - {source_labels: [__name__], regex: "(?P<base>.+):.+", target_label: __name__, replacement: "${base}_peak"}
                    - {target_label: via, replacement: vm}
                - {match: b, interval: 1m, outputs: [min]}
                - {match: c, interval: 1m, outputs: [last], keep_metric_names: true}
                """)
            .yaml(),
        """
        send   gauge  a{pod="1"}  1
        send   gauge  b{pod="1"}  2
        send   gauge  c{pod="1"}  3
        write  a_peak{pod="1",via="vm"}  1
        write  b:1m_min{pod="1"}         2
        write  c{pod="1"}                3
        """);
  }

  @Test
  void whatNoEntryMatchesKeepsEverySample() {
    Peer.Imported imported =
        convert("- {match: a_total, interval: 1m, outputs: [total, rate_avg]}");

    assertThat(imported.notes()).isEmpty();
    RuleRig.check(
        imported.yaml(),
        """
        send   gauge  up{instance="a",pod="1"}  1 0 1
        write  up{instance="a",pod="1"}         1 0 1
        """);
  }

  @Test
  void inputRelabellingStaysWithItsEntry() {
    RuleRig.check(
        convert(
                """
                - match: hits
                  interval: 1m
                  without: [pod]
                  outputs: [sum_samples]
                  input_relabel_configs:
                    - {if: '{path=~"/health|/\\d+", pod!="2"}', action: drop}
                    - {if: ['{code="500"}', '{code="503"}'], target_label: code, replacement: "5xx"}
                    - {target_label: route, replacement: "{{path}}@{{code}}"}
                    - {action: labeldrop, regex: [path, code]}
                - {match: hits, interval: 1m, by: [code], outputs: [max]}
                """)
            .yaml(),
        """
        send   gauge  hits{path="/a",code="500",pod="1"}   1
        send   gauge  hits{path="/a",code="503",pod="2"}   2 -7
        send   gauge  hits{path="/12",code="200",pod="1"}  4
        send   gauge  hits{path="/12",code="200",pod="2"}  8
        write  hits:1m_without_pod_sum_samples{route="/a@5xx"}   -4
        write  hits:1m_without_pod_sum_samples{route="/12@200"}  8
        write  hits:1m_by_code_max{code="200"}                   8
        write  hits:1m_by_code_max{code="500"}                   1
        write  hits:1m_by_code_max{code="503"}                   2
        """);
  }

  @Test
  void withoutTheNameMetricsAddUpAndDottedNamesAreFound() {
    RuleRig.check(
        convert(
                """
                - match: [disk.read, '{__name__=~"disk\\.w.*"}']
                  interval: 1m
                  without: [__name__, k8s.pod]
                  outputs: [sum_samples, count_series, stdvar]
                """)
            .yaml(),
        """
        send   gauge  disk_read{k8s_pod="1"}     1
        send   gauge  disk_written{k8s_pod="1"}  5
        write  :1m_without_k8s_pod_sum_samples{}   6
        write  :1m_without_k8s_pod_count_series{}  2
        write  :1m_without_k8s_pod_stdvar{}        4
        """);
  }

  @Test
  void deduplicationOverAWholeWindowLeavesEachSeriesLastSample() {
    Peer.Imported imported =
        convert(
            "- {interval: 1m, dedup_interval: 60s, without: [pod], outputs: [sum_samples, max]}");

    assertThat(imported.notes()).isEmpty();
    RuleRig.check(
        imported.yaml(),
        """
        send   gauge  depth{pod="1"}  9 1
        send   gauge  depth{pod="2"}  2 2
        write  depth:1m_without_pod_sum_samples{}  3
        write  depth:1m_without_pod_max{}          2
        """);
  }

  @Test
  void labelsDroppedBeforeDeduplicationTellReplicasApart() {
    Peer.Imported imported =
        convert("- {interval: 1m, dedup_interval: 30s, drop_input_labels: [ha], outputs: [total]}");

    assertThat(imported.notes()).isEmpty();
    RuleRig.check(
        imported.yaml(),
        """
        send   gauge  hits{ha="a"}  5000 5030
        send   gauge  hits{ha="b"}  5000 5030
        write  hits:1m_total{}      30
        """);
  }

  @Test
  void soDoThoseThatInputRelabellingDrops() {
    RuleRig.check(
        convert(
                """
                - interval: 1m
                  dedup_interval: 1m
                  input_relabel_configs: [{action: labeldrop, regex: ha}]
                  without: [pod]
                  outputs: [sum_samples, increase_prometheus]
                """)
            .yaml(),
        """
        send   gauge  n{ha="a",pod="1"}  4 7
        send   gauge  n{ha="b",pod="1"}  4 7
        send   gauge  n{ha="b",pod="2"}  1 2
        write  n:1m_without_pod_sum_samples{}          9
        write  n:1m_without_pod_increase_prometheus{}  4
        """);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          outputs: [last, unique_samples]            ; 1 ; the output unique_samples
          outputs: [avg],   dedup_interval: 10s      ; 1 ; avg takes every sample
          outputs: [last],  newer_setting: 1         ; 1 ; [0].newer_setting: not carried over
          outputs: [last],  "a\\nrules: 1": 1        ; 1 ; [0].a rules: 1: not carried over
          outputs: [last],  input_relabel_configs: [{action: graphite}]; 0 ; no action graphite
          outputs: [last],  match: "{a=~'x+'}"       ; 0 ; no glob equals
          outputs: [last],  by: [k8s.pod]            ; 1 ; underscores for dots
          outputs: ["quantiles(2)"]                  ; 0 ; not a quantile
          """)
  void namesWhatItLeavesOutAndStillLoads(String keys, int rules, String note) {
    Peer.Imported imported = convert("- {interval: 1m, " + keys + "}");

    assertThat(imported.notes())
        .anyMatch(line -> line.startsWith("in.yaml:1: ") && line.contains(note));
    assertThat(imported.yaml()).contains(note);
    assertThat(ConfigLoader.parse(imported.yaml()).rules()).hasSize(rules);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          ''                                   ; the file is empty
          mappings: []                         ; a list is expected
          - {outputs: [total]}                 ; has no interval
          - {interval: "%{I}", outputs: [max]} ; placeholder
          - {interval: 1m                      ; not valid YAML
          """)
  void refusesAFileOfAnotherKind(String text, String fault) {
    assertThatThrownBy(() -> convert(text))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(fault);
  }

  private static Peer.Imported convert(String text) {
    return Peer.VMAGENT.convert("in.yaml", text);
  }
}
