package dev.weir.query.internal.gateway.limit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.config.ConfigLoader;
import dev.weir.common.config.QueryLimits;
import dev.weir.query.internal.gateway.api.ApiException;
import org.junit.jupiter.api.Test;

class RatesTest {
  private final Rates rates = new Rates();
  private QueryLimits limits = limits("selectors_per_second: 10");
  private long nowMillis;

  @Test
  void excessPassesForTheGracePeriodAndIsThenHeldToTheLimit() {
    assertThat(run(599, 1, 30, 0)).isEqualTo(599 * 30);
    run(61, 1, 30, 0);
    assertThat(run(600, 1, 30, 0)).isBetween(5990, 6010);
    assertThat(rates.use(limits, nowMillis).get(0).selectors().secondsOver()).isEqualTo(1260);
  }

  @Test
  void calmSpellStartsTheGraceAnew() {
    run(500, 1, 30, 0);
    run(200, 1, 1, 0);
    assertThat(run(500, 1, 30, 0)).isEqualTo(500 * 30);
  }

  @Test
  void rulesThatRunTogetherAreJudgedByTheirAverage() {
    assertThat(run(3600, 60, 590, 0)).isEqualTo(60 * 590);
    run(1200, 60, 900, 0);
    assertThat(run(3600, 60, 900, 0)).isBetween(60 * 599, 60 * 601);
  }

  @Test
  void gatewaysShareTheRate() {
    limits = limits("selectors_per_second: 10, gateways: 5, grace: 1s");
    run(10, 1, 30, 0);
    assertThat(run(100, 1, 30, 0)).isBetween(195, 205);
  }

  @Test
  void rareHeavyQueriesAreHeldToTheReadsButNotShutOut() {
    limits = limits("data_reads_per_second: 100");
    run(1200, 300, 1, 90_000);
    assertThat(run(9000, 300, 1, 90_000)).isBetween(9, 11);
  }

  /** Returns how many queries of one selector got through. */
  private int run(int seconds, int everySeconds, int burst, double reads) {
    int admitted = 0;
    for (int second = 0; second < seconds; second += everySeconds) {
      for (int i = 0; i < burst; i++) {
        try {
          rates.admit("t", 1, reads, limits, nowMillis);
          admitted++;
        } catch (ApiException refusal) {
          assertThat(refusal.status()).isEqualTo(429);
        }
      }
      nowMillis += everySeconds * 1000L;
    }
    return admitted;
  }

  private static QueryLimits limits(String keys) {
    return ConfigLoader.parse("query: {limits: {" + keys + "}}").query().limits();
  }
}
