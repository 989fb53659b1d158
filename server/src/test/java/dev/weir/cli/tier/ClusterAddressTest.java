package dev.weir.cli.tier;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.disk.FileDisk;
import dev.weir.common.config.Address;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClusterAddressTest {
  @ParameterizedTest
  @CsvSource({
    "127.0.0.1:9000, true",
    "127.0.0.7:9000, true",
    "localhost:9000, true",
    "[::1]:9000, true",
    "weir-0.weir:9000, false",
    "192.0.2.1:9000, false"
  })
  void loopbackEntryStaysOnLoopbackAndAnyOtherTakesEveryInterface(String entry, boolean loopback) {
    var bound = ClusterAddress.toBind(Address.parse(entry));

    assertThat(bound.getPort()).isEqualTo(9000);
    assertThat(bound.getAddress().isLoopbackAddress()).isEqualTo(loopback);
    assertThat(bound.getAddress().isAnyLocalAddress()).isEqualTo(!loopback);
  }

  @Test
  void aggregatorTakenOffTheListComesBackAtItsLastAddress(@TempDir Path dataDir)
      throws IOException {
    Address first = Address.parse("a:1");
    Address moved = Address.parse("c:3");
    try (FileDisk disk = FileDisk.open(dataDir)) {
      assertThat(ClusterAddress.of(1, List.of(first), disk)).isEmpty();

      ClusterAddress.of(1, List.of(first, Address.parse("longer-name:2")), disk);
      assertThat(ClusterAddress.of(1, List.of(first, moved), disk)).contains(moved);
      assertThat(ClusterAddress.of(1, List.of(first), disk)).contains(moved);
    }
  }
}
