package dev.weir.loadtest.throughput;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.RunFailure;
import dev.weir.loadtest.process.Waits;
import dev.weir.loadtest.traffic.Fleet;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.BitSet;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.zip.GZIPOutputStream;

/**
 * Serves each pod's page, gzipped as an exporter's is. A pod's counters grow at its first scrape in
 * a round. Every scrape counts as samples, whether they have grown or not.
 */
final class ScrapedPods implements Traffic {
  private static final String PATH = "/pods/";
  private static final int THREADS = 2;
  private static final int BACKLOG = 1024;

  private final Fleet fleet;
  private final Duration interval;
  private final HttpServer server;
  private final ExecutorService threads = Executors.newFixedThreadPool(THREADS);
  private final byte[][] pages;
  private final BitSet due = new BitSet();
  private long scrapes;

  ScrapedPods(Fleet fleet, int port, Duration interval) {
    this.fleet = fleet;
    this.interval = interval;
    pages = new byte[fleet.shape().pods()][0];
    try {
      server = HttpServer.create(Loopback.socketAddress(port), BACKLOG);
    } catch (IOException e) {
      throw new RunFailure("cannot serve the pods' pages", e);
    }
    server.createContext(PATH, this::serve);
    server.setExecutor(threads);
    server.start();
  }

  /** The part of Weir's configuration that has it scrape the pods at this port. */
  static String scrapeYaml(Workload work, int port) {
    var yaml = new StringBuilder("scrape:\n  jobs:\n    - job_name: pods\n");
    yaml.append("      scrape_interval: " + work.interval.toSeconds() + "s\n");
    yaml.append("      static_configs:\n");
    for (int pod = 0; pod < work.shape().pods(); pod++) {
      yaml.append("        - targets: [\"" + Loopback.address(port) + "\"]\n");
      yaml.append(
          "          labels: {__metrics_path__: %s, job: service-%s, instance: shop-%s}\n"
              .formatted(PATH + pod, pod % work.shape().services(), pod));
    }
    return yaml.toString();
  }

  @Override
  public synchronized void beginPhase() {
    scrapes = 0;
  }

  @Override
  public void round() {
    synchronized (this) {
      due.set(0, pages.length);
    }
    if (!Waits.until(interval.multipliedBy(3).plusMinutes(1), this::isRoundOver)) {
      throw new RunFailure("not every pod is being scraped");
    }
    fleet.endRound();
  }

  @Override
  public synchronized long phaseSamples() {
    return scrapes * fleet.shape().seriesPerPod();
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private synchronized boolean isRoundOver() {
    return due.isEmpty();
  }

  private synchronized byte[] scrape(int pod) {
    if (due.get(pod)) {
      pages[pod] = fleet.request(pod, pod + 1);
      due.clear(pod);
    }
    scrapes++;
    return pages[pod];
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      String pod = exchange.getRequestURI().getPath().substring(PATH.length());
      byte[] page = scrape(Integer.parseInt(pod));
      exchange.getResponseHeaders().set("Content-Type", "text/plain; version=0.0.4");
      exchange.getResponseHeaders().set("Content-Encoding", "gzip");
      exchange.sendResponseHeaders(200, 0);
      try (OutputStream out = new GZIPOutputStream(exchange.getResponseBody())) {
        out.write(page);
      }
    }
  }
}
