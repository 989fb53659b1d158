package dev.weir.router.route;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.frame.SampleType;
import dev.weir.common.rules.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DoubtsTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "up",
        "pg_up",
        "build_info",
        "requests_created",
        "tls_cert_expiry_timestamp_seconds",
        "process_start_time_seconds",
        "node_boot_time_seconds",
        "cache_hit_ratio",
        "disk_used_percent",
        "system_cpu_utilization"
      })
  void sumThatMeansNothingIsNamed(String name) {
    assertThat(warningsOf("", name + "{pod=a}")).isEqualTo("meaningless_sum " + name);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          # configuration                 | name                  | warnings
          ``                              | backup_bytes          | ``
          ``                              | operations_pending    | ``
          unmatched: pass                 | up                    | ``
          drop_labels: []                 | up                    | ``
          rules: [{match: 'pod:*', action: drop}] | up                    | ``
          rules: [{aggregate: min}]       | up                    | ``
          rules: [{aggregate: sum}]       | up                    | ``
          rules: [{by: []}]               | up                    | meaningless_sum up
          """)
  void onlyASumThatNobodyAskedForIsDoubted(String yaml, String name, String warnings) {
    assertThat(warningsOf(yaml, name + "{pod=a}")).isEqualTo(warnings);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          # configuration                                    | first sender                   | second sender                      | warnings
          ``                                                 | job=a,~deployment.environment=x | job=a,~deployment.environment=y   | merged_resources m
          ``                                                 | ~cloud.region=x,~env=1         | ~cloud.region=y,~env=1             | merged_resources m
          ``                                                 | ~k8s.namespace.name=x          | ~k8s.namespace.name=y              | merged_resources m
          ``                                                 | ~k8s.cluster.name=x,~host.id=1 | ~k8s.cluster.name=x,~host.id=2     | ``
          ``                                                 | job=a,~cloud.region=x          | job=b,~cloud.region=y              | ``
          otlp: {promote_resource_attributes: [cloud.region]} | ~cloud.region=x               | ~cloud.region=y                    | ``
          rules: [{by: [cloud_region]}]                      | ~cloud.region=x                | ~cloud.region=y                    | ``
          drop_labels: [cloud_region]                        | ~cloud.region=x                | ~cloud.region=y                    | ``
          """)
  void sendersThatPeopleTellApartAreNotMergedInSilence(
      String yaml, String first, String second, String warnings) {
    var rig = new RouteRig(yaml);
    rig.send("<" + first + ">m{a=1}");
    rig.send("<" + second + ">m{a=1}");

    assertThat(rig.warned()).isEqualTo(warnings);
  }

  @Test
  void abandonedRequestWarnsOfNothing() {
    var rig = new RouteRig("");
    rig.type = SampleType.GAUGE;
    rig.begin();
    rig.select("up{pod=a}");
    rig.send("depth");

    assertThat(rig.warned()).isEmpty();
  }

  private static String warningsOf(String yaml, String series) {
    var rig = new RouteRig(yaml);
    rig.type = SampleType.GAUGE;
    rig.source = Source.SCRAPE;
    rig.send(series);
    return rig.warned();
  }
}
