package dev.weir.common.relabel;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.Allocation;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.frame.SampleType;
import dev.weir.common.labels.Labels;
import dev.weir.common.rules.Source;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LabelDeriverTest {
  private static final String CONFIG =
      """
      derived_labels:
        - label: team
          existing: %s
          from:
            - {match: "__name__:db_*", value: storage}
            - match: "__name__:rpc_*"
              source_label: owner
              value_mappings: [{from: pay*, to: money}]
            - {source_label: app}
          value_mappings: [{from: [pay*, bill*], to: finance}]
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          keep     | __name__ db_x app a           | storage
          keep     | __name__ rpc_x owner search   | search
          keep     | __name__ rpc_x owner payments | money
          keep     | __name__ rpc_x owner billing  | finance
          keep     | __name__ rpc_x app payments   | finance
          keep     | __name__ other owner search   |
          keep     | __name__ db_x team mine       | mine
          override | __name__ db_x team mine       | storage
          override | __name__ other team mine      | mine
          """)
  void firstSourceThatGivesAValueWins(String existing, String namesAndValues, String team) {
    LabelDeriver deriver =
        new LabelDeriver(ConfigLoader.parse(CONFIG.formatted(existing)).derivedLabels());
    Labels input = Labels.of(namesAndValues.split(" "));
    Labels labels = new Labels();

    long allocated =
        Allocation.bytesPerCall(
            () -> {
              labels.copyFrom(input);
              deriver.apply(labels, Source.OTLP, SampleType.GAUGE);
            });

    assertThat(labels.get("team")).isEqualTo(team);
    assertThat(allocated).isZero();
  }
}
