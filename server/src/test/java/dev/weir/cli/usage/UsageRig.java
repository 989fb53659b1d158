package dev.weir.cli.usage;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.cli.explain.SeriesText;
import dev.weir.cli.usage.keep.Keeper;
import dev.weir.cli.usage.report.MetricUsage;
import dev.weir.cli.usage.report.ProcessStatus;
import dev.weir.cli.usage.report.Query;
import dev.weir.cli.usage.report.Report;
import dev.weir.cli.usage.send.Keepers;
import dev.weir.cli.usage.send.Reporter;
import dev.weir.common.cluster.Transport;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.frame.SampleType;
import dev.weir.common.ring.Membership;
import dev.weir.common.ring.Ring;
import dev.weir.common.rules.Source;
import dev.weir.common.time.FakeClock;
import dev.weir.router.route.Attributes;
import dev.weir.router.route.Ingest;
import dev.weir.router.route.Metric;
import dev.weir.router.route.Routing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Two real routers and two keepers, a and b, on one thread and a fake clock. */
public final class UsageRig implements Membership {
  /** On the hour. */
  static final long START_MILLIS = 1_800_000_000_000L;

  final FakeClock clock = new FakeClock(START_MILLIS);
  final Set<String> down = new HashSet<>();
  final Set<String> losingAnswers = new HashSet<>();
  final List<Reporter> reporters = new ArrayList<>();
  final List<Routing> routers = new ArrayList<>();
  final Keepers keepers;

  /** What each of the two aggregators says of itself. */
  final List<ProcessStatus.Pool> pools = new ArrayList<>();

  public final List<ProcessStatus.Overflow> overflows = new ArrayList<>();

  String tenant = "";
  SampleType type = SampleType.GAUGE;

  private final Ring ring = new Ring(List.of("a", "b"));
  private final Map<String, Keeper> byAddress = new HashMap<>();
  private final List<Ingest> ingests = new ArrayList<>();
  private final RequestWriter writer = new RequestWriter();
  private final long budgetBytes;
  private Config config;

  public UsageRig(String yaml) {
    this(yaml, 64 << 20);
  }

  UsageRig(String yaml, long budgetBytes) {
    this.budgetBytes = budgetBytes;
    config = ConfigLoader.parse(yaml);
    Transport transport =
        (address, message, length, timeoutMillis, reply) -> {
          byte[] answer =
              down.contains(address)
                  ? null
                  : byAddress.get(address).answer(Arrays.copyOf(message, length));
          if (answer == null || losingAnswers.contains(address)) {
            reply.failed("no answer");
          } else {
            reply.succeeded(answer);
          }
        };
    keepers = new Keepers(this, transport);
    for (int i = 0; i < 2; i++) {
      Drops drops = new Drops(clock);
      routers.add(new Routing(config, clock, drops));
      ingests.add(routers.get(i).newIngest());
      reporters.add(new Reporter(this, transport, clock, drops));
      reporters.get(i).addRouter(routers.get(i));
    }
    for (int i = 0; i < 2; i++) {
      var status = new ProcessStatus.Aggregator(i, "", 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, false, pools);
      Reporter reporter = new Reporter(this, transport, clock, new Drops(clock));
      reporter.addAggregator(() -> status, () -> overflows);
      reporters.add(reporter);
      restart(ring.address(i));
    }
  }

  @Override
  public Ring current() {
    return ring;
  }

  @Override
  public void subscribe(Consumer<Ring> listener) {}

  void restart(String address) {
    byAddress.put(address, new Keeper(() -> config, this, clock, budgetBytes));
  }

  void reload(String yaml) {
    config = ConfigLoader.parse(yaml);
    routers.forEach(router -> router.reload(config));
  }

  /** Sends the series to the routers in turn. */
  public UsageRig send(String... series) {
    return send(series.length, i -> series[i]);
  }

  public UsageRig send(int count, IntFunction<String> series) {
    for (int router = 0; router < 2; router++) {
      int own = router;
      sendTo(router, IntStream.range(0, count).filter(i -> i % 2 == own).mapToObj(series).toList());
    }
    return this;
  }

  void sendTo(int router, List<String> series) {
    feed(router, series).finish();
  }

  /** Leaves the request unfinished. */
  Ingest feed(int router, List<String> series) {
    Ingest ingest = ingests.get(router);
    ingest.begin(writer, ring, tenant.getBytes(UTF_8));
    Metric metric = new Metric();
    for (String text : series) {
      SeriesText parsed = SeriesText.parse(text);
      metric.reset(type, Source.OTLP);
      metric.name.put(parsed.name().getBytes(UTF_8));
      ingest.metric(metric);
      Attributes attributes = ingest.pointAttributes();
      parsed
          .labels()
          .forEach(
              (key, value) ->
                  attributes.add(
                      key.getBytes(UTF_8),
                      value.getBytes(UTF_8),
                      0,
                      value.getBytes(UTF_8).length,
                      0));
      ingest.point();
      ingest.times(0, clock.millis() * 1_000_000);
      ingest.number(1);
    }
    return ingest;
  }

  void pass(int seconds) {
    for (int i = 0; i < seconds; i++) {
      clock.advance(1000);
      reporters.forEach(Reporter::doWork);
    }
  }

  /** After the few seconds within which figures must be fresh. */
  public Report report() throws UnavailableException {
    pass(3);
    return keepers.usage(Query.top(Query.MAX_LIMIT));
  }

  MetricUsage metric(String name) throws UnavailableException {
    return report().metrics().stream()
        .filter(metric -> metric.name().equals(name))
        .findFirst()
        .orElseThrow();
  }
}
