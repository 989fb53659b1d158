package dev.weir.loadtest.throughput;

import dev.weir.loadtest.process.Child;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.MetricsPage;
import dev.weir.loadtest.process.Waits;
import dev.weir.loadtest.process.Workspace;
import dev.weir.loadtest.sink.Ledger;
import dev.weir.loadtest.traffic.Fleet;
import dev.weir.loadtest.traffic.Points;
import dev.weir.loadtest.traffic.Sender;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** statsd_exporter, which pushes nothing and so is scraped once a window. */
final class StatsdExporterTarget implements Target {
  private final String name;
  private final Child child;
  private final int udpPort = Loopback.freePort();
  private final int webPort = Loopback.freePort();
  private final ScheduledExecutorService scraper = Executors.newSingleThreadScheduledExecutor();
  private final Future<?> scraping;
  private volatile Map<String, Double> counters = Map.of();

  StatsdExporterTarget(Path binary, Workload work, Workspace workspace) {
    name = "statsd_exporter " + PeerVersion.of(binary, workspace);
    List<String> command =
        List.of(
            binary.toString(),
            "--statsd.listen-udp=" + Loopback.address(udpPort),
            "--statsd.listen-tcp=",
            "--web.listen-address=" + Loopback.address(webPort));
    child = workspace.start("statsd_exporter", command, Map.of());
    child.awaitReady(webPort, "/-/ready");
    scraping =
        scraper.scheduleAtFixedRate(
            () -> counters = MetricsPage.read(webPort).series(work.points.prefix()),
            0,
            work.interval.toSeconds(),
            TimeUnit.SECONDS);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public Traffic connect(Fleet fleet, Workload work) {
    return Traffic.sent(fleet, Sender.statsd(udpPort), work);
  }

  @Override
  public List<Child> routers() {
    return List.of();
  }

  @Override
  public List<Child> aggregators() {
    return List.of(child);
  }

  @Override
  public double written(Ledger store, Points points) {
    return newestScrape().values().stream().mapToDouble(Double::doubleValue).sum();
  }

  @Override
  public long outputs(Ledger store, Points points) {
    return newestScrape().size();
  }

  @Override
  public Object drops() {
    return MetricsPage.read(webPort).series("statsd_exporter_udp_packet_drops_total");
  }

  @Override
  public void close() {
    scraper.shutdownNow();
  }

  private Map<String, Double> newestScrape() {
    if (scraping.isDone()) {
      Waits.await(scraping);
    }
    return counters;
  }
}
