package dev.weir.common.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.common.limits.Pool;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PoolsReaderTest {
  private static List<Double> shares(String entries) {
    return ConfigLoader.parse("pools: {samples_per_second: 1000, shares: [" + entries + "]}")
        .pools()
        .all()
        .stream()
        .map(Pool::share)
        .toList();
  }

  @Test
  void defaultPoolGetsWhatIsLeft() {
    assertThat(
            shares(
                "{name: a, match: 'a:1', percent: 25}, {name: b, tenant: b, samples_per_second: 500}"))
        .containsExactly(0.25, 0.5, 0.25);
  }

  @Test
  void fixedRatesOverTheCapacityShrinkAlike() {
    assertThat(
            shares(
                "{name: a, match: 'a:1', samples_per_second: 1500}, {name: b, match: 'b:1', samples_per_second: 500}"))
        .containsExactly(0.75, 0.25, 0.0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          pools: {enforce: true}                                                     | nothing to share
          pools: {series: 9, shares: [{name: a, percent: 5}]}                        | match: is missing
          pools: {series: 9, shares: [{name: a, tenant: a}]}                         | percent: is missing
          pools: {series: 9, shares: [{name: default, tenant: a}]}                   | whatever no other
          pools: {series: 9, shares: [{name: a, tenant: a, samples_per_second: 1}]}  | share of no capacity
          pools: {series: 9, shares: [{name: a, tenant: a, percent: 60}, {name: default, percent: 41}]} | more than 100
          pools: {samples_per_second: 9, shares: [{name: default, thresholds: {all: 5%}}]} | percentage of no capacity
          pools: {series: 9, shares: [{name: default, thresholds: {low: many}}]}     | is no threshold
          pools: {series: 9, low_priority: "__metric_type__:gauge"}                  | labels only
          limits: {overrides: [{max_series: 1}]}                                     | so is tenant
          limits: {overrides: [{metric: "http_*", max_series: 1}]}                   | without patterns
          """)
  void mistakesAreNamed(String yaml, String message) {
    assertThatThrownBy(() -> ConfigLoader.parse(yaml)).hasMessageContaining(message);
  }
}
