package dev.weir.cli.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.cli.reload.ConfigSource;
import dev.weir.cli.reload.ReloadResult;
import dev.weir.cli.tier.Roles;
import dev.weir.common.config.ConfigException;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StartupTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final String ANY_PORT = "listen: {http: '127.0.0.1:0'}\n";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"admin", "http", "otlp_grpc"})
  void portInUseNamesItsKey(String key) throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, LOOPBACK)) {
      expectPortInUse(key, taken.getLocalPort());
    }
  }

  @Test
  void udpPortInUseNamesItsKey() throws IOException {
    try (DatagramSocket taken = new DatagramSocket(0, LOOPBACK)) {
      expectPortInUse("statsd_udp", taken.getLocalPort());
    }
  }

  @Test
  void failedStartLetsGoOfTheDataDir() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, LOOPBACK)) {
      String ring = "aggregators: ['127.0.0.1:" + taken.getLocalPort() + "']";
      assertThatThrownBy(() -> start(Roles.aggregator(0), ANY_PORT + ring))
          .hasMessageStartingWith("aggregators[0]: cannot listen on");
    }
    try (WeirProcess next = start(Roles.both(), ANY_PORT)) {
      assertThat(next.metrics()).contains("weir_input_series 0");
    }
  }

  @Test
  void dataDirThatIsAFileIsExplained() throws IOException {
    Files.createFile(folder.resolve("data"));

    assertThatThrownBy(() -> start(Roles.both(), ANY_PORT))
        .isInstanceOf(StartupException.class)
        .hasMessageEndingWith("data is not a directory.");
  }

  @Test
  void indexPastTheListIsAMistakeInTheFile() {
    assertThatThrownBy(() -> start(Roles.aggregator(1), ANY_PORT + "aggregators: ['127.0.0.1:1']"))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("aggregators: has no entry for --index 1");
  }

  @Test
  void routerNeedsAggregatorsListedButNotRunning() throws IOException {
    assertThatThrownBy(() -> start(Roles.router(), ANY_PORT))
        .hasMessageContaining("aggregators: is empty");

    try (WeirProcess router = start(Roles.router(), ANY_PORT + "aggregators: ['127.0.0.1:1']")) {
      assertThat(router.ready()).isTrue();

      write(ANY_PORT);
      assertThat(router.reload().status()).isEqualTo(ReloadResult.Status.REFUSED);
    }
  }

  private void expectPortInUse(String key, int port) {
    String address = "127.0.0.1:" + port;
    String config = "aggregators: ['127.0.0.1:1']\nlisten: {" + key + ": '" + address + "'}";
    assertThatThrownBy(() -> start(Roles.router(), config))
        .isInstanceOf(StartupException.class)
        .hasMessageStartingWith("listen." + key + ": cannot listen on " + address)
        .hasMessageContaining("in use");
  }

  private WeirProcess start(Role role, String config) throws IOException {
    return WeirProcess.start(role, new ConfigSource(write(config)));
  }

  private Path write(String config) throws IOException {
    String dataDir = "data_dir: '" + folder.resolve("data") + "'\n";
    return Files.writeString(folder.resolve("weir.yaml"), dataDir + config);
  }
}
