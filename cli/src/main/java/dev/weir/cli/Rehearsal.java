package dev.weir.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.weir.cli.command.WeirCommand;
import dev.weir.cli.process.WeirProcess;
import dev.weir.cli.reload.ConfigSource;
import dev.weir.cli.tier.Roles;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Takes one sample through a router and an aggregator on loopback, and exits. A build runs this so
 * that the JVM can archive the classes that a start needs.
 */
public final class Rehearsal {
  private static final int TIMEOUT_MILLIS = 20_000;

  private Rehearsal() {}

  public static void main(String[] args) throws IOException {
    Path folder = Files.createTempDirectory("weir-rehearsal");
    try {
      rehearse(folder);
    } finally {
      MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    }
    System.exit(0);
  }

  private static void rehearse(Path folder) throws IOException {
    int http = freePort();
    int admin = freePort();
    int cluster = freePort();
    ConfigSource aggregatorFile = write(folder.resolve("aggregator.yaml"), http, 0, cluster);
    ConfigSource routerFile = write(folder.resolve("router.yaml"), http, admin, cluster);
    WeirCommand.commandLine().execute("check", "--config", routerFile.name());
    try (WeirProcess aggregator = WeirProcess.start(Roles.aggregator(0), aggregatorFile);
        WeirProcess router = WeirProcess.start(Roles.router(), routerFile)) {
      String sample =
          """
      {"resourceMetrics": [{"scopeMetrics": [{"metrics": [
        {"name": "rehearsed", "gauge": {"dataPoints": [{"timeUnixNano": "%d000000", "asInt": "1"}]}}
      ]}]}]}
      """
              .formatted(System.currentTimeMillis());
      call(http, "/v1/metrics", sample);
      call(admin, "/metrics", "");
    }
  }

  private static ConfigSource write(Path file, int http, int admin, int cluster)
      throws IOException {
    String dataDir = file.resolveSibling("data").toString().replace("'", "''");
    String text =
        """
      listen:
        http: 127.0.0.1:%d
        admin: 127.0.0.1:%d
        otlp_grpc: 127.0.0.1:0
        statsd_udp: 127.0.0.1:0
      aggregators: ['127.0.0.1:%d']
      data_dir: '%s'
      rules: [{name: all, match: '__name__:*', by: [job]}]
      """
            .formatted(http, admin, cluster, dataDir);
    return new ConfigSource(Files.writeString(file, text));
  }

  private static void call(int port, String path, String json) throws IOException {
    URI uri = URI.create("http://127.0.0.1:" + port + path);
    HttpURLConnection request = (HttpURLConnection) uri.toURL().openConnection(Proxy.NO_PROXY);
    request.setReadTimeout(TIMEOUT_MILLIS);
    if (!json.isEmpty()) {
      request.setDoOutput(true);
      request.setRequestProperty("Content-Type", "application/json");
      request.getOutputStream().write(json.getBytes(UTF_8));
    }
    request.getInputStream().readAllBytes();
    request.disconnect();
  }

  @SuppressWarnings("AddressSelection") // a literal has one address
  private static int freePort() throws IOException {
    try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      return probe.getLocalPort();
    }
  }
}
