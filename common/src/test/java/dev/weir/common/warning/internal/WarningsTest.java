package dev.weir.common.warning.internal;

import static dev.weir.common.warning.internal.WarningKind.DIP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.config.ConfigLoader;
import dev.weir.common.rules.Rule;
import dev.weir.common.time.FakeClock;
import dev.weir.common.warning.internal.Warnings.Warning;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class WarningsTest {
  private final FakeClock clock = new FakeClock(1000);
  private final Warnings warnings = new Warnings(clock);

  @Test
  void isListedSinceItsBeginningForAsLongAsItGoesOn() {
    warnings.raise(DIP, "shop", "orders_total", "first\nline");
    clock.advance(Warnings.LISTED_MILLIS - 1);
    warnings.raise(DIP, "shop", "orders_total", "second");
    clock.advance(Warnings.LISTED_MILLIS - 1);

    assertThat(warnings.current(DIP))
        .containsExactly(new Warning("shop", "orders_total", "first line", 1000));
    clock.advance(1);
    assertThat(warnings.current(DIP)).isEmpty();
    assertThat(warnings.total(DIP)).isEqualTo(2);
  }

  @Test
  void withdrawnWarningBeginsAnewWhenItIsRaisedAgain() {
    warnings.raise(DIP, "", "mended", "");
    warnings.raise(DIP, "", "unmended", "");
    warnings.withdrawAll();
    clock.advance(5);
    warnings.raise(DIP, "", "unmended", "");

    assertThat(warnings.current(DIP)).containsExactly(new Warning("", "unmended", "", 1005));
  }

  @Test
  void floodIsCountedButNotKeptAndMakesWayWhenItCeases() {
    for (int i = 0; i < 1000; i++) {
      warnings.raise(DIP, "tenant" + i, "metric", "");
    }
    assertThat(warnings.current(DIP)).hasSize(Warnings.MAX_METRICS);
    assertThat(warnings.total(DIP)).isEqualTo(1000);

    clock.advance(Warnings.LISTED_MILLIS + 1);
    warnings.raise(DIP, "", "later", "");
    assertThat(warnings.current(DIP)).extracting(Warning::metric).containsExactly("later");
  }

  @ParameterizedTest
  @EnumSource(names = {"MEANINGLESS_SUM", "GUESSED_COUNTER", "RISING_GAUGE"})
  void ruleCanBePastedWhateverTheTenant(WarningKind kind) {
    Rule rule = ConfigLoader.parse("rules:\n" + kind.rule("o'hara*", "job:up")).rules().get(0);

    assertThat(rule.match().toString()).isEqualTo("__name__:job:up");
    assertThat(rule.tenant().orElseThrow().matches("o'hara*")).isTrue();
    assertThat(rule.tenant().orElseThrow().matches("o'hara2")).isFalse();
  }
}
