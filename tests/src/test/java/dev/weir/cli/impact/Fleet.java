package dev.weir.cli.impact;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.engine.EngineOptions;
import dev.weir.aggregator.engine.MemoryColdStore;
import dev.weir.aggregator.engine.ShardedEngine;
import dev.weir.aggregator.flush.Flush;
import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.config.Config;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.frame.SampleType;
import dev.weir.common.labels.Labels;
import dev.weir.common.ring.Ring;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.rules.Source;
import dev.weir.common.time.FakeClock;
import dev.weir.query.internal.impact.Traffic;
import dev.weir.query.internal.impact.TypeClues;
import dev.weir.router.prometheus.SeriesFeed;
import dev.weir.router.route.Ingest;
import dev.weir.router.route.Routing;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * Pods that are scraped every 15 s, and what Weir writes of them.
 *
 * <p>Resolution and delay are allowed to differ, so the data hides them and nothing else: a counter
 * has its own steady rate, through restarts, and a gauge keeps a value for five minutes. In the
 * middle of such a stretch, a query that is the same must agree to the last digits.
 */
final class Fleet {
  static final long STRETCH_MILLIS = 300_000;
  static final long LENGTH_MILLIS = 9 * STRETCH_MILLIS;
  private static final long SCRAPE_MILLIS = 15_000;
  private static final Ring RING = new Ring(List.of("only"));

  final Map<SortedMap<String, String>, SortedMap<Long, Double>> raw = new LinkedHashMap<>();
  private final Dice dice;
  private final long startMillis;

  Fleet(Dice dice, long startMillis) {
    this.dice = dice;
    this.startMillis = startMillis;
    for (int pod = 0; pod < 8; pod++) {
      Map<String, String> labels =
          new HashMap<>(
              Map.of("job", pod < 5 ? "cart" : "pay", "pod", "p" + pod, "instance", "i" + pod / 2));
      if (pod % 4 > 0) {
        labels.put("zone", dice.pick("eu", "us"));
      }
      addPod(labels);
    }
    for (String job : List.of("cart", "pay")) {
      gauge(Map.of("job", job, "team", "of-" + job), "job_weight");
    }
  }

  private void addPod(Map<String, String> pod) {
    int life = 20 + dice.below(200);
    for (String route : List.of("/a", "/b")) {
      Map<String, String> labels = with(pod, "route", route);
      counter(labels, "requests_total", 1 + dice.below(50), life);
      if (!dice.oneIn(3)) {
        counter(labels, "errors_total", dice.below(5), life);
      }
      gauge(labels, "queue_depth");
    }
    counter(pod, "page_faults", 1 + dice.below(50), life);
    gauge(pod, "heap_bytes");
    gauge(with(pod, "quantile", "0.9"), "pause_seconds");
    int count = 0;
    for (String bound : List.of("1", "5", "+Inf")) {
      count += 1 + dice.below(9);
      counter(with(pod, "le", bound), "wait_seconds_bucket", count, life);
    }
    counter(pod, "wait_seconds_count", count, life);
    counter(pod, "wait_seconds_sum", 3 * count, life);
  }

  private void counter(Map<String, String> labels, String name, int step, int life) {
    SortedMap<Long, Double> samples = series(labels, name);
    for (long scrape = 0; scrape < LENGTH_MILLIS / SCRAPE_MILLIS; scrape++) {
      samples.put(
          startMillis + (scrape + 1) * SCRAPE_MILLIS, step * (1.0 + (scrape + life / 2) % life));
    }
  }

  private void gauge(Map<String, String> labels, String name) {
    SortedMap<Long, Double> samples = series(labels, name);
    double value = 0;
    for (long at = 0; at < LENGTH_MILLIS; at += SCRAPE_MILLIS) {
      value = at % STRETCH_MILLIS == 0 ? dice.below(100) - 20 : value;
      samples.put(startMillis + at + SCRAPE_MILLIS, value);
    }
  }

  private SortedMap<Long, Double> series(Map<String, String> labels, String name) {
    return raw.computeIfAbsent(with(labels, Labels.NAME, name), key -> new TreeMap<>());
  }

  private static SortedMap<String, String> with(
      Map<String, String> labels, String name, String value) {
    SortedMap<String, String> more = new TreeMap<>(labels);
    more.put(name, value);
    return more;
  }

  /** What a cluster would say of it. */
  Traffic traffic() {
    Map<String, Set<String>> labels = new HashMap<>();
    raw.keySet()
        .forEach(
            series ->
                labels
                    .computeIfAbsent(series.get(Labels.NAME), name -> new TreeSet<>())
                    .addAll(series.keySet()));
    Map<String, Traffic.Metric> metrics = new HashMap<>();
    labels.forEach(
        (name, all) -> {
          all.remove(Labels.NAME);
          metrics.put(
              name,
              new Traffic.Metric(
                  all,
                  Set.of(
                      TypeClues.namesCounter(name)
                          ? SampleType.CUMULATIVE_COUNTER
                          : SampleType.GAUGE)));
        });
    return new Traffic(metrics, true);
  }

  /** Sends it through the real routing and engine, as remote write. */
  Map<SortedMap<String, String>, SortedMap<Long, Double>> through(Config config) {
    FakeClock clock = new FakeClock(startMillis);
    Drops drops = new Drops(clock);
    Ingest ingest = new Routing(config, clock, drops).newIngest();
    SeriesFeed feed = new SeriesFeed(ingest, Source.REMOTE_WRITE);
    Written written = new Written();
    try (Engine engine =
        new ShardedEngine(EngineOptions.of(1, config.staleAfter()), new MemoryColdStore(), drops)) {
      engine.begin(SlotSet.ALL, startMillis);
      for (long now = startMillis + SCRAPE_MILLIS;
          now <= startMillis + LENGTH_MILLIS;
          now += SCRAPE_MILLIS) {
        while (engine.nextCloseMillis() < now) {
          engine.closeWindows(engine.nextCloseMillis(), SlotSet.ALL, written);
        }
        clock.set(now);
        RequestWriter request = new RequestWriter();
        ingest.begin(request, RING, new byte[0]);
        scrape(feed, now);
        ingest.finish();
        if (request.shareBytes(0) > 0) {
          ByteWriter share = new ByteWriter();
          request.writeShare(0, now, share);
          engine.fold(share.array(), 0, SlotSet.ALL, now);
          engine.drain();
        }
      }
    }
    return written.all;
  }

  private void scrape(SeriesFeed feed, long nowMillis) {
    feed.begin(false);
    raw.forEach(
        (series, samples) -> {
          Labels labels = new Labels();
          series.forEach(labels::put);
          feed.start();
          feed.labels(labels);
          feed.sample(samples.get(nowMillis), nowMillis, 0);
        });
    feed.end();
  }

  private static final class Written implements Flush, SeriesWriter {
    final Map<SortedMap<String, String>, SortedMap<Long, Double>> all = new LinkedHashMap<>();
    private SortedMap<String, String> open;

    @Override
    public SeriesWriter writer() {
      return this;
    }

    @Override
    public void series(SeriesInfo info, byte[] encoded, int offset, int length, long startMillis) {
      Labels labels = new Labels();
      labels.putEncoded(encoded, offset, length);
      open = new TreeMap<>();
      for (int i = 0; i < labels.size(); i++) {
        open.put(
            new String(labels.bytes(), labels.nameOffset(i), labels.nameLength(i), UTF_8),
            new String(labels.bytes(), labels.valueOffset(i), labels.valueLength(i), UTF_8));
      }
    }

    @Override
    public void sample(long timeMillis, double value) {
      all.computeIfAbsent(open, series -> new TreeMap<>()).putIfAbsent(timeMillis, value);
    }

    @Override
    public void histogram(long timeMillis, HistogramPoint point) {
      throw new AssertionError("a native histogram: " + open);
    }

    @Override
    public void stale(long timeMillis, boolean histogram) {}

    @Override
    public void exemplar(long timeMillis, double value, byte[] labels, int offset, int length) {}

    @Override
    public void commit() {}
  }
}
