package dev.weir.router.usage;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.hash.Hashes;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class RecentKeysTest {
  private final RecentKeys recent = new RecentKeys(1 << 18);

  @Test
  void everyKeyIsNewOnceHoweverManyCameBefore() {
    assertThat(newAmong(200_000, n -> n)).isEqualTo(200_000);
  }

  @Test
  void keysThatReturnAreRememberedInAnyOrder() {
    newAmong(5_000, n -> n);

    assertThat(newAmong(5_000, n -> n)).isLessThan(5);
    // Out of order, a key is lost where a later one took its cell in the index.
    assertThat(newAmong(5_000, n -> 5_001 - n)).isLessThan(250);
  }

  @Test
  void itGrowsToHoldMoreKeysThanItBeganWith() {
    newAmong(200_000, n -> n);
    newAmong(200_000, n -> n);

    assertThat(newAmong(200_000, n -> n)).isLessThan(2_000);
  }

  @Test
  void pastItsLargestSizeEveryKeyIsNew() {
    assertThat(newAmong(1_000_000, n -> n)).isEqualTo(1_000_000);
    assertThat(newAmong(1_000_000, n -> n)).isEqualTo(1_000_000);
  }

  private long newAmong(int count, LongUnaryOperator order) {
    return LongStream.rangeClosed(1, count).map(order).map(Hashes::mix).filter(recent::add).count();
  }
}
