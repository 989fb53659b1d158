package dev.weir.cli.e2e;

import static dev.weir.common.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.cli.Jvm;
import dev.weir.client.MetricsClient;
import dev.weir.loadtest.process.Cluster;
import dev.weir.loadtest.process.Launcher;
import dev.weir.loadtest.process.WeirProcess.Listener;
import dev.weir.loadtest.process.Workspace;
import dev.weir.loadtest.sink.CheckingSink;
import dev.weir.loadtest.sink.Ledger;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The example, built with the client alone, reports to Weir until SIGTERM ends it. */
class ClientExampleTest {
  private static final Path EXAMPLE = Path.of(System.getProperty("weir.root"), "examples/client");

  @TempDir Path build;

  @ParameterizedTest
  @CsvSource({"otlp, HTTP, http://127.0.0.1:, _total", "statsd, STATSD_UDP, 127.0.0.1:, ''"})
  void totalsAreExact(String protocol, Listener listener, String host, String suffix)
      throws Exception {
    String classPath = buildExample();
    Path output = build.resolve("output.txt");
    try (var workspace = Workspace.temporary();
        var sink = CheckingSink.start()) {
      String settings =
          "interval: 1s\nstale_after: 30m\ngauge_hold: 30m\nremote_write: [{url: \"%s\"}]\n"
              .formatted(sink.url());
      Cluster cluster = Cluster.start(workspace, new Launcher(Jvm.WEIR, Map.of()), 1, 1, settings);
      Ledger store = sink.ledger();
      String requests = "shop_http_requests" + suffix;

      String address = host + cluster.router(0).port(listener);
      Process shop =
          new ProcessBuilder(
                  Jvm.WEIR.get(0), "-cp", classPath, "com.example.shop.Shop", protocol, address)
              .redirectOutput(output.toFile())
              .redirectError(build.resolve("errors.txt").toFile())
              .start();
      try {
        eventually(() -> assertThat(store.increase(requests)).isPositive());
      } finally {
        shop.destroy();
      }
      assertThat(shop.waitFor()).isEqualTo(128 + 15);

      Matcher tally =
          Pattern.compile("# requests=(\\d+) items=(\\d+)").matcher(Files.readString(output));
      assertThat(tally.lookingAt()).isTrue();
      long served = Long.parseLong(tally.group(1));
      long sold = Long.parseLong(tally.group(2));
      eventually(
          () -> {
            assertThat(store.increase(requests)).isEqualTo(served);
            assertThat(store.increase("shop_http_latency_seconds")).isEqualTo(served);
            assertThat(store.increase("shop_cart_checkout_items" + suffix)).isEqualTo(sold);
            assertThat(store.newest("shop_workers")).isEqualTo(12);
          });
      assertThat(store.faults()).isEmpty();
      assertThat(cluster.drops()).isEmpty();
      assertThat(sum(output, "shop_http_requests_total")).isEqualTo(served);
      assertThat(sum(output, "shop_http_latency_seconds_count")).isEqualTo(served);
    }

    String promtool = System.getenv("WEIR_TEST_PROMTOOL");
    if (promtool != null) {
      run(new ProcessBuilder(promtool, "check", "metrics").redirectInput(output.toFile()));
    }
  }

  private String buildExample() throws Exception {
    String spec = EXAMPLE.resolve("metrics.json").toString();
    run(
        new ProcessBuilder(
            Jvm.weir(
                "generate",
                "--spec",
                spec,
                "--package",
                "com.example.shop.metrics",
                "--out",
                build.toString())));
    Path client =
        Path.of(MetricsClient.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    var javac = new ArrayList<>(List.of("-cp", client.toString(), "-d", build.toString()));
    try (Stream<Path> files =
        Stream.concat(Files.walk(build), Files.walk(EXAMPLE.resolve("src")))) {
      files.map(Path::toString).filter(file -> file.endsWith(".java")).forEach(javac::add);
    }
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, javac.toArray(String[]::new)))
        .isZero();
    return client + File.pathSeparator + build;
  }

  private static long sum(Path text, String name) throws Exception {
    return Files.readAllLines(text).stream()
        .filter(line -> line.startsWith(name + "{"))
        .mapToLong(line -> Long.parseLong(line.substring(line.lastIndexOf(' ') + 1)))
        .sum();
  }

  private static void run(ProcessBuilder command) throws Exception {
    Process process = command.redirectErrorStream(true).start();
    List<String> said = process.inputReader().lines().toList();
    assertThat(process.waitFor()).as("%s", said).isZero();
  }
}
