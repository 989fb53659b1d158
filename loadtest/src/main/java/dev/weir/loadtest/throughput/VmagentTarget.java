package dev.weir.loadtest.throughput;

import dev.weir.loadtest.process.Child;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.Workspace;
import dev.weir.loadtest.sink.CheckingSink;
import dev.weir.loadtest.traffic.Fleet;
import dev.weir.loadtest.traffic.Protocol;
import dev.weir.loadtest.traffic.Sender;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * vmagent in the two layers that its manual gives for aggregating at scale: the first shards by the
 * labels that are kept, and the second aggregates. To pass series, one process forwards them.
 */
record VmagentTarget(String name, int port, List<Child> routers, List<Child> aggregators)
    implements Target {
  private static final String DROPPED_LABELS = "service.instance.id,instance,pod";

  static Target start(Path binary, Workload work, Workspace workspace, CheckingSink sink) {
    String name = "vmagent " + PeerVersion.of(binary, workspace);
    if (work.pass) {
      int port = Loopback.freePort();
      Child only =
          launch(binary, workspace, "vmagent", port, List.of("-remoteWrite.url=" + sink.url()));
      return new VmagentTarget(name, port, List.of(), List.of(only));
    }
    Path rules = workspace.write("aggregation.yaml", rules(work));
    List<String> aggregating =
        List.of("-remoteWrite.url=" + sink.url(), "-remoteWrite.streamAggr.config=" + rules);
    List<String> sharding = new ArrayList<>();
    sharding.add("-remoteWrite.shardByURL");
    sharding.add("-remoteWrite.shardByURL.ignoreLabels=" + DROPPED_LABELS);
    List<Child> aggregators = new ArrayList<>();
    for (int i = 0; i < work.aggregators; i++) {
      int port = Loopback.freePort();
      aggregators.add(launch(binary, workspace, "vmagent-aggregator-" + i, port, aggregating));
      sharding.add("-remoteWrite.url=" + Loopback.url(port, "/api/v1/write"));
    }
    int port = Loopback.freePort();
    Child router = launch(binary, workspace, "vmagent-router", port, sharding);
    return new VmagentTarget(name, port, List.of(router), aggregators);
  }

  @Override
  public Traffic connect(Fleet fleet, Workload work) {
    Sender sender =
        work.protocol == Protocol.REMOTE_WRITE
            ? Sender.remoteWrite(port)
            : Sender.otlpHttp(port, "/opentelemetry/v1/metrics", work.gzip);
    return Traffic.sent(fleet, sender, work);
  }

  private static Child launch(
      Path binary, Workspace workspace, String name, int port, List<String> flags) {
    List<String> command = new ArrayList<>();
    command.add(binary.toString());
    command.add("-httpListenAddr=" + Loopback.address(port));
    command.add("-remoteWrite.tmpDataPath=" + workspace.path(name));
    // Snappy costs it less CPU than its own zstd protocol, and one queue keeps samples in order.
    command.add("-remoteWrite.forcePromProto");
    command.add("-remoteWrite.queues=1");
    command.addAll(flags);
    Child child = workspace.start(name, command, Map.of());
    child.awaitReady(port, "/ready");
    return child;
  }

  private static String rules(Workload work) {
    var yaml = new StringBuilder();
    for (int i = 0; i < Math.max(1, work.rules); i++) {
      yaml.append("- interval: " + work.interval.toSeconds() + "s\n");
      yaml.append("  staleness_interval: " + work.staleAfter().toSeconds() + "s\n");
      yaml.append("  without: [" + DROPPED_LABELS + "]\n");
      yaml.append("  outputs: [total]\n");
      yaml.append("  keep_metric_names: true\n");
      if (work.rules > 0) {
        yaml.append("  match: '{__name__=~\"" + work.rulePrefix(i) + ".*\"}'\n");
      }
    }
    return yaml.toString();
  }
}
