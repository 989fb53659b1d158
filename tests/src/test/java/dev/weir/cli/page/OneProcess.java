package dev.weir.cli.page;

import static dev.weir.common.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.cli.Jvm;
import dev.weir.loadtest.process.Child;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.Workspace;
import java.io.IOException;
import java.net.Socket;
import java.util.Map;

/** {@code weir run}, which keeps its ports and its files when it is started again. */
final class OneProcess {
  final int admin = Loopback.freePort();
  final int http = Loopback.freePort();
  final int statsd = Loopback.freePort();
  private final Workspace workspace;
  private final String file;
  private Child child;

  OneProcess(Workspace workspace, String settings) throws Exception {
    this.workspace = workspace;
    file = configure(settings);
    start();
  }

  /** The process notices by itself. Returns the file's name. */
  String configure(String settings) {
    String own =
        "listen: {admin: '%s', http: '%s', statsd_udp: '%s'}\ndata_dir: '%s'\n"
            .formatted(
                Loopback.address(admin),
                Loopback.address(http),
                Loopback.address(statsd),
                workspace.path("data"));
    return workspace.write("weir.yaml", own + settings).toString();
  }

  void start() throws Exception {
    child = workspace.start("weir", Jvm.weir("run", "--config", file), Map.of());
    eventually(() -> assertThat(listens(http) && listens(admin)).isTrue());
  }

  void kill() {
    child.kill();
  }

  private static boolean listens(int port) {
    try (Socket socket = new Socket(Loopback.HOST, port)) {
      return socket.isConnected();
    } catch (IOException notYet) {
      return false;
    }
  }
}
