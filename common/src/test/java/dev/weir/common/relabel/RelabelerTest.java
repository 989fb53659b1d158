package dev.weir.common.relabel;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.Allocation;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.labels.Labels;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RelabelerTest {
  private final Labels input = Labels.of("__name__", "m", "a", "foo", "b_c", "Bar");

  /** The MD5 of "foo" ends in edef654fccc4a4d8, which is 696 modulo 1,000. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {target_label: z, replacement: x}                                       | m{a="foo",b_c="Bar",z="x"}
          {source_labels: [a, nil, b_c], target_label: a}                         | m{a="foo;;Bar",b_c="Bar"}
          {source_labels: [nil], target_label: a}                                 | m{b_c="Bar"}
          {source_labels: [a], regex: 'f(.)(x)?.', target_label: a, replacement: '${1}_$2$$'} | m{a="o_$",b_c="Bar"}
          {source_labels: [a], regex: '(?P<h>.).*', target_label: '$${h}1', replacement: $0}  | m{a="foo",b_c="Bar",f1="foo"}
          {source_labels: [a], regex: fo, target_label: z, replacement: x}        | m{a="foo",b_c="Bar"}
          {source_labels: [nil], regex: '', target_label: z, replacement: x}      | m{a="foo",b_c="Bar",z="x"}
          {source_labels: [a, a], target_label: $1}                               | m{a="foo",b_c="Bar"}
          {source_labels: [a], target_label: __name__}                            | foo{a="foo",b_c="Bar"}
          {source_labels: [a], target_label: __tmp_a}, {source_labels: [__tmp_a], target_label: b_c} | m{a="foo",b_c="foo"}
          {action: keep, source_labels: [a], regex: f.*}                          | m{a="foo",b_c="Bar"}
          {action: keep, source_labels: [a], regex: o+}                           | dropped
          {action: drop, source_labels: [a], regex: f.*}                          | dropped
          {action: drop, source_labels: [nil], regex: .+}                         | m{a="foo",b_c="Bar"}
          {action: keepequal, source_labels: [a], target_label: b_c}              | dropped
          {action: keepequal, source_labels: [nil], target_label: none}           | m{a="foo",b_c="Bar"}
          {action: dropequal, source_labels: [a], target_label: a}                | dropped
          {action: hashmod, source_labels: [a], target_label: a, modulus: 1000}   | m{a="696",b_c="Bar"}
          {action: labelmap, regex: 'b_(.*)'}                                     | m{a="foo",b_c="Bar",c="Bar"}
          {action: labeldrop, regex: 'b.*'}                                       | m{a="foo"}
          {action: LabelKeep, regex: '[_b].*'}                                    | m{b_c="Bar"}
          {action: lowercase, source_labels: [b_c], target_label: a}              | m{a="bar",b_c="Bar"}
          {action: uppercase, source_labels: [b_c], target_label: a}              | m{a="BAR",b_c="Bar"}
          """)
  void actsAsPrometheusDoesAndThenAllocatesNothing(String steps, String expected) {
    Relabeler relabeler = relabeler(steps);
    Labels labels = new Labels();

    for (int round = 0; round < 2; round++) {
      labels.copyFrom(input);
      assertThat(relabeler.apply(labels) ? labels.toString() : "dropped").isEqualTo(expected);
    }
    assertThat(
            Allocation.bytesPerCall(
                () -> {
                  labels.copyFrom(input);
                  relabeler.apply(labels);
                }))
        .isZero();
  }

  @Test
  void staysRightWhenValuesOverflowTheCache() {
    Relabeler relabeler = relabeler("{action: uppercase, source_labels: [a], target_label: b}");
    String padding = "-".repeat(2_000);

    for (int i = 0; i < 12_000; i++) {
      Labels labels = Labels.of("a", "x" + i % 5_000 + padding);
      relabeler.apply(labels);
      assertThat(labels.get("b")).isEqualTo("X" + i % 5_000 + padding);
    }
  }

  private static Relabeler relabeler(String steps) {
    return new Relabeler(ConfigLoader.parse("relabel_configs: [" + steps + "]").relabelConfigs());
  }
}
