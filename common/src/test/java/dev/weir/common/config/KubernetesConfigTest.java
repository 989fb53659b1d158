package dev.weir.common.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KubernetesConfigTest {
  private static final String SET = "kubernetes:\n  statefulset: weir\n  namespace: metrics\n";

  @Test
  void podsHaveTheirStableNamesByDefault() {
    assertThat(ConfigLoader.parse(SET).kubernetes().statefulSet().orElseThrow().address(12))
        .isEqualTo("weir-12.weir.metrics.svc:8481");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          '  aggregator_address: weir:8481'       | is the same for every pod
          '  aggregator_address: weir-{index}'    | has no port
          '  token_file: token'                   | does nothing without api_server
          '  api_server: https://u:p@api.example' | give credentials in token_file
          'aggregators: ["a:1"]'                  | keep one of the two
          """)
  void refusesAMistake(String line, String message) {
    assertThatThrownBy(() -> ConfigLoader.parse(SET + line)).hasMessageContaining(message);
  }

  @Test
  void refusesANameThatWouldChangeTheRequestsPath() {
    assertThatThrownBy(() -> ConfigLoader.parse(SET.replace("metrics", "a/../b")))
        .hasMessageContaining("is not a Kubernetes name");
  }
}
