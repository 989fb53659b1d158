package dev.weir.router.linesocket;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class KernelDropsTest {
  @Test
  void readsTheLastColumnOfThePortsRows() {
    List<String> table =
        List.of(
            "  sl  local_address rem_address   st tx_queue rx_queue tr tm->when retrnsmt   uid  timeout inode ref pointer drops",
            " 101: 0100007F:1FBD 00000000:0000 07 00000000:00000000 00:00000000 00000000  1000 0 4242 2 0000000000000000 17",
            " 102: 0100007F:C001 0100007F:1FBD 01 00000000:00000000 00:00000000 00000000  1000 0 4243 2 0000000000000000 5");

    assertThat(KernelDrops.sum(table, 8125)).isEqualTo(17);
  }
}
