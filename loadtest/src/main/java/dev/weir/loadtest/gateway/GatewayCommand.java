package dev.weir.loadtest.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.loadtest.console.BadOption;
import dev.weir.loadtest.console.Progress;
import dev.weir.loadtest.console.RunOptions;
import dev.weir.loadtest.console.Table;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.RunFailure;
import dev.weir.loadtest.process.WeirProcess;
import dev.weir.loadtest.process.WeirProcess.Listener;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URLEncoder;
import java.util.Arrays;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Asks a store directly and through a gateway in turn, so that both meet the same load. */
@Command(
    name = "gateway",
    description = "The time that the query gateway adds, and a 100 MB answer in a small heap.")
public final class GatewayCommand implements Runnable {
  private static final String QUERY =
      "sum by (job, route) (rate(http_requests_total{status=~\"5..\"}[5m]))";
  private static final int SMALL_SERIES = 10;
  private static final long LARGE_BYTES = 100_000_000;
  // Too high to cut anything, so that a dashboard's whole answer is parsed and written again.
  private static final String SETTINGS =
      "query: {url: '%s', limits: {max_series: 100000000, max_points: 1000000000}}";

  @Option(
      names = "--queries",
      paramLabel = "N",
      defaultValue = "5000",
      description = "How many to time, after as many to warm up.")
  int queries;

  @Mixin RunOptions options = new RunOptions();

  record Path(String asker, double directMillis, double throughMillis, double largeSeconds) {}

  record Report(List<Path> paths) {}

  @Override
  public void run() {
    if (queries < 1) {
      throw new BadOption("--queries must be above zero");
    }
    new Progress().say("starting a gateway with a heap of 128 MB");
    try (var store = new CannedStore();
        var workspace = options.workspace()) {
      var gateway =
          WeirProcess.gateway(
              workspace,
              options.launcher().withJavaOptions("-Xmx128m"),
              SETTINGS.formatted(Loopback.url(store.port(), "")));
      gateway.start();
      int port = gateway.port(Listener.QUERY);
      var report =
          new Report(
              List.of(measure(store.port(), port, false), measure(store.port(), port, true)));
      options.report(report, render(report));
    }
  }

  private Path measure(int store, int gateway, boolean dashboard) {
    double[] direct = new double[queries];
    double[] through = new double[queries];
    for (int i = 0; i < 2 * queries; i++) {
      direct[i % queries] = millis(store, SMALL_SERIES, dashboard);
      through[i % queries] = millis(gateway, SMALL_SERIES, dashboard);
    }
    double large = millis(gateway, CannedStore.seriesFor(LARGE_BYTES), dashboard) / 1000;
    return new Path(dashboard ? "a dashboard" : "a rule", median(direct), median(through), large);
  }

  private static double millis(int port, long series, boolean dashboard) {
    String path =
        "/api/v1/query_range?query=" + URLEncoder.encode(QUERY, UTF_8) + "&series=" + series;
    long start = System.nanoTime();
    try {
      HttpURLConnection request = Loopback.open(port, path);
      if (dashboard) {
        request.setRequestProperty("X-Dashboard-UID", "board");
      }
      try (InputStream body = request.getInputStream()) {
        if (body.transferTo(OutputStream.nullOutputStream()) != CannedStore.lengthOf(series)) {
          throw new RunFailure("an answer came back with another length");
        }
      }
    } catch (IOException e) {
      throw new RunFailure("a query failed: " + e.getMessage());
    }
    return (System.nanoTime() - start) / 1e6;
  }

  private static double median(double[] values) {
    Arrays.sort(values);
    return values[values.length / 2];
  }

  private static String render(Report report) {
    var table = new Table(1);
    table.row("asked by", "direct, median ms", "through", "added", "100 MB, s");
    for (Path path : report.paths()) {
      table.row(
          path.asker(),
          path.directMillis(),
          path.throughMillis(),
          path.throughMillis() - path.directMillis(),
          path.largeSeconds());
    }
    return table.toString();
  }
}
