package dev.weir.loadtest.throughput;

import static dev.weir.loadtest.console.RunOptions.require;

import dev.weir.loadtest.traffic.Generator.Pace;
import dev.weir.loadtest.traffic.Points;
import dev.weir.loadtest.traffic.Protocol;
import dev.weir.loadtest.traffic.Shape;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The work that every target of a throughput run is given. */
final class Workload {
  private static final long STATSD_LINES_PER_SECOND = 100_000;

  @Option(names = "--protocol", description = "One of ${COMPLETION-CANDIDATES}.")
  Protocol protocol = Protocol.OTLP_HTTP;

  @Option(names = "--gzip", description = "Compress OTLP, as a Collector does.")
  boolean gzip;

  @Option(names = "--pass", description = "Write every series as it came (unmatched: pass).")
  boolean pass;

  @Option(names = "--points", description = "With OTLP, one of ${COMPLETION-CANDIDATES}.")
  Points points = Points.COUNTER;

  @Option(names = "--series", paramLabel = "N", description = "Input series, 1000 to a pod.")
  long series = 1_000_000;

  @Option(names = "--outputs", paramLabel = "N", description = "Series that they roll up into.")
  long outputs = 10_000;

  @Option(names = "--nothing-to-drop", description = "Give each input series its own output.")
  boolean nothingToDrop;

  @Option(names = "--pod-in-points", description = "Name the pod in every point's attributes.")
  boolean podInPoints;

  @Option(
      names = "--churn",
      paramLabel = "SHARE",
      description = "The share of the pods replaced each round, from 0 to 1.")
  double churn;

  @Option(
      names = "--rules",
      paramLabel = "N",
      description = "Rollup rules: one claims the traffic, the others name other metrics.")
  int rules;

  @Option(
      names = "--rate",
      paramLabel = "N",
      description = "Samples a second. By default 100000 for StatsD, and otherwise no limit (0).")
  @Nullable Long rate;

  @Option(names = "--warm-up", paramLabel = "N", description = "Rounds before the measured ones.")
  int warmUpRounds = 5;

  @Option(names = "--rounds", paramLabel = "N", description = "Measured reports of each pod.")
  int rounds = 20;

  @Option(
      names = "--duration",
      paramLabel = "TIME",
      description = "Measure whole rounds for this long, in place of --rounds.")
  @Nullable Duration duration;

  @Option(names = "--interval", paramLabel = "TIME", defaultValue = "5s", description = "A window.")
  Duration interval = Duration.ZERO;

  @Option(names = "--connections", paramLabel = "N", description = "Requests in flight at most.")
  int connections = 2;

  @Option(
      names = "--batch",
      paramLabel = "PODS",
      description = "Pods to a request. By default 8, for gRPC a Collector's 9, and 1 for StatsD.")
  @Nullable Integer batch;

  @Option(names = "--aggregators", paramLabel = "N", description = "Aggregators behind the router.")
  int aggregators = 1;

  void validate() {
    boolean otlp = protocol == Protocol.OTLP_HTTP || protocol == Protocol.OTLP_GRPC;
    require(otlp || points == Points.COUNTER, "--points " + points + " needs an OTLP --protocol");
    require(otlp || !gzip, "--gzip needs an OTLP --protocol");
    require(
        !pass || (points == Points.COUNTER && protocol != Protocol.STATSD && rules == 0),
        "--pass needs cumulative counters, and no --rules");
    require(
        protocol != Protocol.SCRAPE || (churn == 0 && rate == null),
        "--protocol scrape is paced by --interval, and takes neither --rate nor --churn");
    require(churn >= 0 && churn < 1, "--churn must be at least 0 and less than 1");
    require(rules >= 0 && warmUpRounds >= 0, "--rules and --warm-up cannot be negative");
    require(rate == null || rate >= 0, "--rate cannot be negative");
    require(rounds > 0, "--rounds must be at least 1");
    require(interval.toSeconds() >= 1, "--interval must be at least 1s");
    require(connections > 0 && connections <= 1024, "--connections must be from 1 to 1024");
    require(batch == null || (batch > 0 && batch <= 1000), "--batch must be from 1 to 1000");
    require(aggregators > 0 && aggregators <= 64, "--aggregators must be from 1 to 64");
  }

  Shape shape() {
    return Shape.standard(points, series, nothingToDrop ? series : outputs, podInPoints);
  }

  long writtenSeries() {
    return pass ? shape().series() : shape().outputs();
  }

  Pace pace() {
    return protocol == Protocol.STATSD
        ? new Pace(1, 1, Objects.requireNonNullElse(rate, STATSD_LINES_PER_SECOND))
        : new Pace(connections, podsPerRequest(), Objects.requireNonNullElse(rate, 0L));
  }

  private int podsPerRequest() {
    return Objects.requireNonNullElse(batch, protocol == Protocol.OTLP_GRPC ? 9 : 8);
  }

  /** Long enough that no output of a live service goes stale in a slow round. */
  Duration staleAfter() {
    return Duration.ofMinutes(10).plus(interval.multipliedBy(2));
  }

  /** The names that rule {@code index} matches start so. */
  String rulePrefix(int index) {
    return index == 0 ? points.prefix() : "other_" + index + "_";
  }

  boolean isOver(int roundsDone, Duration elapsed) {
    return duration == null ? roundsDone >= rounds : elapsed.compareTo(duration) >= 0;
  }
}
