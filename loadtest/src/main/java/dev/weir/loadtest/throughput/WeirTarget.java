package dev.weir.loadtest.throughput;

import dev.weir.loadtest.process.Child;
import dev.weir.loadtest.process.Cluster;
import dev.weir.loadtest.process.Launcher;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.WeirProcess;
import dev.weir.loadtest.process.Workspace;
import dev.weir.loadtest.sink.CheckingSink;
import dev.weir.loadtest.traffic.Fleet;
import dev.weir.loadtest.traffic.Protocol;
import java.util.List;

/** Weir with its defaults, the log and its syncs included. */
record WeirTarget(Cluster cluster, int podsPort) implements Target {
  private static final long DEFAULT_MAX_SERIES_PER_METRIC = 100_000;

  static Target start(Launcher launcher, Workload work, Workspace workspace, CheckingSink sink) {
    var yaml = new StringBuilder(sink.remoteWriteYaml());
    yaml.append("interval: " + work.interval.toSeconds() + "s\n");
    yaml.append("stale_after: " + work.staleAfter().toSeconds() + "s\n");
    long outputsPerMetric = work.writtenSeries() / work.shape().metrics().size();
    if (outputsPerMetric > DEFAULT_MAX_SERIES_PER_METRIC) {
      yaml.append("limits: {max_series_per_metric: " + outputsPerMetric + "}\n");
    }
    yaml.append(work.pass ? "unmatched: pass\n" : "");
    int podsPort = Loopback.freePort();
    if (work.protocol == Protocol.SCRAPE) {
      yaml.append(ScrapedPods.scrapeYaml(work, podsPort));
    }
    yaml.append(work.rules == 0 ? "" : "rules:\n");
    for (int i = 0; i < work.rules; i++) {
      yaml.append(
          "  - {name: rule-%s, match: \"__name__:%s*\", without: [instance, pod]}\n"
              .formatted(i, work.rulePrefix(i)));
    }
    return new WeirTarget(
        Cluster.start(workspace, launcher, 1, work.aggregators, yaml.toString()), podsPort);
  }

  @Override
  public String name() {
    return "Weir";
  }

  @Override
  public Traffic connect(Fleet fleet, Workload work) {
    return work.protocol == Protocol.SCRAPE
        ? new ScrapedPods(fleet, podsPort, work.interval)
        : Traffic.sent(fleet, work.protocol.connect(cluster.router(0), work.gzip), work);
  }

  @Override
  public List<Child> routers() {
    return cluster.routers().stream().map(WeirProcess::child).toList();
  }

  @Override
  public List<Child> aggregators() {
    return cluster.aggregators().stream().map(WeirProcess::child).toList();
  }

  @Override
  public Object drops() {
    return cluster.drops();
  }
}
