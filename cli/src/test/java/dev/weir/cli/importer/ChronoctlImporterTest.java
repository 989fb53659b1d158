package dev.weir.cli.importer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.cli.RuleRig;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.config.DerivedMetric;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChronoctlImporterTest {
  @Test
  void rollupsKeepTheirNamesAndTheirRawSeries() {
    RuleRig.check(
        convert(
                """
                api_version: v1/config
                kind: RollupRule
                spec:
                  slug: seats
                  filters: [{name: __name__, value_glob: seats_*}, {name: hall, value_glob: "{north wing,south}"}]
                  metric_name: "{{.MetricName }}:by_hall"
                  metric_type: GAUGE
                  aggregation: SUM
                  storage_policy: {resolution: 30s}
                  label_policy: {keep: [hall]}
                  drop_raw: true
                ---
                kind: RollupRule
                spec:
                  slug: sales
                  filters: [{name: __name__, value_glob: sales}]
                  metric_name: sales:all
                  metric_type: DELTA
                  label_policy: {discard: [pod]}
                ---
                kind: DropRule
                spec: {slug: noise, mode: ENABLED, filters: [{name: __name__, value_glob: noise}]}
                """)
            .yaml(),
        """
        send   gauge          seats_free{hall="north wing",pod="1"}  8 1
        send   gauge          seats_free{hall="north wing",pod="2"}  2
        send   delta_counter  sales{pod="1"}                         3
        send   gauge          noise{}                                1
        write  seats_free:by_hall{hall="north wing"}  10
        write  sales:all{}                            3
        write  sales{pod="1"}                         3
        """);
  }

  @Test
  void derivedMetricsCarryOverUnlessTheGatewayWouldRefuseThem() {
    Peer.Imported imported =
        convert(
            """
            kind: DerivedMetric
            spec:
              metric_name: seats:free
              description: What is left.
              queries:
                - query:
                    prometheus_expr: label_replace(sum by (a) (seats{$hall}), "b", "${x}", "a", "(?P<x>.*)")
                    variables: [{name: hall, default_prometheus_selector: 'hall=~".*"'}, {name: row}]
                  selector: {labels: [{name: id, type: EXACT, value: n}]}
                - query: {prometheus_expr: seats}
            ---
            kind: DerivedMetric
            spec: {metric_name: loop, queries: [{query: {prometheus_expr: loop + 1}}]}
            """);

    var metrics = ConfigLoader.parse(imported.yaml()).query().derivedMetrics();
    assertThat(metrics).singleElement().returns("What is left.", DerivedMetric::description);
    DerivedMetric.Query first = metrics.get(0).queries().get(0);
    assertThat(first.expr()).contains("seats{$hall}", "${x}");
    assertThat(first.variables()).isEqualTo(Map.of("hall", "hall=~\".*\""));
    assertThat(first.selector()).isEqualTo(Map.of("id", "n"));
    assertThat(imported.yaml()).contains("never uses it", "loop -> loop", "set query.url");
  }

  @Test
  void derivedLabelsOfBothKindsCarryOver() {
    RuleRig.check(
        convert(
                """
                kind: DerivedLabel
                spec:
                  label_name: tier
                  existing_label_policy: OVERRIDE
                  metric_label:
                    constructed_label:
                      value_definitions: [{value: edge, filters: [{name: app, value_glob: "gate*"}]}]
                ---
                kind: DerivedLabel
                spec:
                  label_name: service
                  metric_label:
                    mapping_label:
                      name_mappings: [{source_label: app, filters: [{name: __name__, value_glob: "rpc_*"}]}]
                      value_mappings: [{source_value_globs: [gate1], source_value_filters: [gate2], target_value: gateway}]
                """)
            .yaml(),
        """
        send   gauge  rpc_open{app="gate1",tier="old"}  1
        write  rpc_open{app="gate1",service="gateway",tier="edge"}  1
        """);
  }

  @Test
  void graphitePolicyCarriesOver() {
    String spec =
        "drop_raw: true, graphite_label_policy: {replace: [{name: __g2__, new_value: HOST}]}";

    assertThat(convert("{kind: RollupRule, spec: {" + spec + "}}").yaml())
        .contains("graphite_replace:", "__g2__: HOST");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          Monitor      ; slug: a                                                             ; 0 ; a Monitor has no equal
          RollupRule   ; drop_raw: true, metric_type: COUNTER, aggregation: P95              ; 0 ; makes no sense
          RollupRule   ; drop_raw: true, filters: [{name: __m3_type__, value_glob: timer}]   ; 0 ; __m3_type__
          RollupRule   ; mode: PREVIEW, add_metric_type_label: true                          ; 1 ; __rollup_type__
          RollupRule   ; mode: PREVIEW, storage_policy: {retention: 48h}                     ; 1 ; storage_policy.retention
          DropRule     ; filters: [{name: a, value_glob: b}], value_based_drop: {enabled: true} ; 0 ; value_based_drop
          DropRule     ; filters: []                                                         ; 0 ; by name and label only
          DerivedLabel ; label_name: a, span_tag: {}                                         ; 0 ; no metric_label
          """)
  void namesWhatItLeavesOutAndStillLoads(String kind, String spec, int rules, String note) {
    Peer.Imported imported = convert("{kind: " + kind + ", spec: {" + spec + "}}");

    assertThat(imported.notes())
        .anyMatch(line -> line.contains("not carried over") && line.contains(note));
    assertThat(ConfigLoader.parse(imported.yaml()).rules()).hasSize(rules);
  }

  private static Peer.Imported convert(String text) {
    return Peer.CHRONOCTL.convert("in.yaml", text);
  }
}
