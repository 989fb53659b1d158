package dev.weir.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.weir.cli.command.WeirCommand;
import dev.weir.cli.process.WeirProcess;
import dev.weir.cli.reload.ConfigSource;
import dev.weir.cli.tier.Roles;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Starts a router on loopback, or with the argument {@code aggregator} an aggregator, and exits. A
 * build runs this so that the JVM can archive the classes that a start needs. All of an archive
 * ends up resident, so each role has its own, with little that a real process would not load.
 */
public final class Rehearsal {
  private static final int TIMEOUT_MILLIS = 20_000;

  private Rehearsal() {}

  public static void main(String[] args) throws IOException {
    Path folder = Files.createTempDirectory("weir-rehearsal");
    try {
      rehearse(folder, List.of(args).contains("aggregator"));
    } finally {
      MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    }
    System.exit(0);
  }

  private static void rehearse(Path folder, boolean aggregator) throws IOException {
    int admin = freePort();
    ConfigSource file = write(folder.resolve("weir.yaml"), admin, freePort());
    WeirCommand.commandLine().parseArgs("router", "--config", file.name());
    try (WeirProcess process =
        WeirProcess.start(aggregator ? Roles.aggregator(0) : Roles.router(), file)) {
      get(admin, "/-/ready");
      get(admin, "/metrics");
    }
  }

  private static ConfigSource write(Path file, int admin, int cluster) throws IOException {
    String dataDir = file.resolveSibling("data").toString().replace("'", "''");
    String text =
        """
      listen:
        http: 127.0.0.1:0
        admin: 127.0.0.1:%d
        otlp_grpc: 127.0.0.1:0
        statsd_udp: 127.0.0.1:0
      aggregators: ['127.0.0.1:%d']
      data_dir: '%s'
      rules: [{name: all, match: '__name__:*', by: [job]}]
      """
            .formatted(admin, cluster, dataDir);
    return new ConfigSource(Files.writeString(file, text));
  }

  private static void get(int port, String path) throws IOException {
    try (Socket socket = new Socket(loopback(), port)) {
      socket.setSoTimeout(TIMEOUT_MILLIS);
      String request = "GET " + path + " HTTP/1.1\r\nHost: weir\r\nConnection: close\r\n\r\n";
      socket.getOutputStream().write(request.getBytes(US_ASCII));
      socket.getInputStream().readAllBytes();
    }
  }

  private static int freePort() throws IOException {
    try (ServerSocket probe = new ServerSocket(0, 1, loopback())) {
      return probe.getLocalPort();
    }
  }

  @SuppressWarnings("AddressSelection") // a literal has one address
  private static InetAddress loopback() throws IOException {
    return InetAddress.getByName("127.0.0.1");
  }
}
