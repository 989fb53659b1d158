package dev.weir.loadtest.throughput;

import static dev.weir.loadtest.console.RunOptions.require;

import dev.weir.loadtest.console.Progress;
import dev.weir.loadtest.console.RunOptions;
import dev.weir.loadtest.sink.CheckingSink;
import dev.weir.loadtest.sink.Ledger;
import dev.weir.loadtest.traffic.Points;
import dev.weir.loadtest.traffic.Protocol;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Gives the same workload to Weir and, in turn, to a peer. */
@Command(
    name = "throughput",
    description = "Samples per CPU-second, memory and latency, alone or beside a peer.")
public final class ThroughputCommand implements Runnable {
  /** Few, so that the sink can hold millions of outputs. */
  private static final int SAMPLES_KEPT = 4;

  @Mixin Workload work = new Workload();

  @Option(names = "--vmagent", paramLabel = "FILE", description = "Also measure this vmagent.")
  @Nullable Path vmagent;

  @Option(
      names = "--statsd-exporter",
      paramLabel = "FILE",
      description = "Also measure this statsd_exporter.")
  @Nullable Path statsdExporter;

  @Option(names = "--runs", paramLabel = "N", description = "Repeat, on fresh processes.")
  int runs = 1;

  @Mixin RunOptions options = new RunOptions();

  private final Progress progress = new Progress();

  @Override
  public void run() {
    work.validate();
    require(runs > 0, "--runs must be at least 1");
    Optional<Target.Starter> peer = peer();
    progress.say(
        "%,d series of %s points into %,d outputs, by %s",
        work.shape().series(), work.points, work.writtenSeries(), work.protocol);
    List<Result> ours = new ArrayList<>();
    List<Result> theirs = new ArrayList<>();
    for (int run = 0; run < runs; run++) {
      ours.add(
          measure(
              (workspace, sink) -> WeirTarget.start(options.launcher(), work, workspace, sink),
              true));
      // vmagent keeps the dots in OTLP's attribute names, which its own store takes.
      peer.ifPresent(starter -> theirs.add(measure(starter, false)));
    }
    var comparison = new Comparison(ours, theirs);
    options.report(comparison, comparison.render());
  }

  private Result measure(Target.Starter starter, boolean checkLabels) {
    try (var sink = CheckingSink.start(new Ledger(SAMPLES_KEPT, checkLabels));
        var workspace = options.workspace();
        var target = starter.start(workspace, sink);
        var measurement = new Measurement(work, target, sink, progress)) {
      return measurement.run();
    }
  }

  private Optional<Target.Starter> peer() {
    require(vmagent == null || statsdExporter == null, "name one peer at a time");
    if (vmagent != null) {
      require(
          work.protocol == Protocol.OTLP_HTTP || work.protocol == Protocol.REMOTE_WRITE,
          "--vmagent needs --protocol otlp-http or remote-write");
      require(work.points != Points.DELTA, "--vmagent needs --points counter or histogram");
      Path binary = program(vmagent);
      return Optional.of((workspace, sink) -> VmagentTarget.start(binary, work, workspace, sink));
    }
    if (statsdExporter != null) {
      require(work.protocol == Protocol.STATSD, "--statsd-exporter needs --protocol statsd");
      require(!work.podInPoints, "statsd_exporter cannot roll up: leave out --pod-in-points");
      Path binary = program(statsdExporter);
      return Optional.of((workspace, sink) -> new StatsdExporterTarget(binary, work, workspace));
    }
    return Optional.empty();
  }

  private static Path program(Path file) {
    require(Files.isRegularFile(file) && Files.isExecutable(file), file + " is not a program");
    return file.toAbsolutePath();
  }
}
