package dev.weir.router.route;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.config.ConfigLoader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UnmatchedTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          # unmatched | rules                    | outputs          | dropped
          rollup      | ``                       | x{a=1}           | ``
          pass        | ``                       | x{a=1,pod=p}     | ``
          pass        | {match: 'a:1'}           | x{a=1}           | ``
          pass        | {match: 'a:2'}           | x{a=1,pod=p}     | ``
          pass        | {by: [], preview: true}  | x{a=1,pod=p}     | ``
          pass        | {match: 'a:1', aggregate: max} | x{a=1,pod=p} | unsupported_aggregation=1
          drop        | ``                       | ``               | unmatched=1
          drop        | {by: []}                 | x                | ``
          drop        | {action: raw}            | x:raw{a=1,pod=p} | ``
          drop        | {by: [], preview: true}  | ``               | unmatched=1
          """)
  void decidesWhatNoRuleClaims(String unmatched, String rules, String outputs, String dropped) {
    var rig = new RouteRig("{unmatched: %s, rules: [%s]}".formatted(unmatched, rules));

    assertThat(String.join(" ", rig.send("x{a=1,pod=p}").outputs())).isEqualTo(outputs);
    assertThat(rig.dropped()).isEqualTo(dropped);
    assertThat(rig.receipt.rejectedPoints()).isZero();
  }

  @ParameterizedTest
  @ValueSource(doubles = {-5, Double.NaN, Double.POSITIVE_INFINITY})
  void passedCounterMayHaveAnyValue(double value) {
    var rig = new RouteRig("unmatched: pass");
    rig.begin();
    rig.select("balance_total");
    rig.ingest.number(value);

    assertThat(rig.finish().outputs()).containsExactly("balance_total");
    assertThat(rig.dropped()).isEmpty();
  }

  @Test
  void eachChoiceHasItsOwnFingerprint() {
    assertThat(new String[] {"rollup", "pass", "drop"})
        .extracting(word -> ConfigLoader.parse("unmatched: " + word).routingFingerprint(0))
        .doesNotHaveDuplicates();
  }
}
