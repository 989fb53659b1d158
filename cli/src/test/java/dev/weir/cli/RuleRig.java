package dev.weir.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.engine.EngineOptions;
import dev.weir.aggregator.engine.MemoryColdStore;
import dev.weir.aggregator.engine.ShardedEngine;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.frame.SampleType;
import dev.weir.common.ring.Ring;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.rules.Source;
import dev.weir.common.time.FakeClock;
import dev.weir.router.route.Attributes;
import dev.weir.router.route.Ingest;
import dev.weir.router.route.Metric;
import dev.weir.router.route.Routing;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Runs one window of samples through the real routing and engine, on a fake clock.
 *
 * <pre>
 * send   gauge  depth{pod="1"}  4 5  tenant=a
 * write  depth{}                5    tenant=a
 * </pre>
 *
 * <p>The {@code write} lines name every series written. One number is the series' first value that
 * is not zero; several are its first values in turn. Measurements come as StatsD, the rest as OTLP.
 */
public final class RuleRig {
  private static final long START_MILLIS = Instant.parse("2027-01-01T00:00:00Z").toEpochMilli();
  private static final long RUN_MILLIS = TimeUnit.MINUTES.toMillis(5);
  private static final Ring RING = new Ring(List.of("only"));
  private static final Pattern LINE =
      Pattern.compile(
          "(?:send +(?<type>\\w+)|write) +(?<name>[\\w:]+)(?<labels>\\{.*}) +"
              + "(?<values>[-\\d. ]+?)(?: +tenant=(?<tenant>\\S+))?");
  private static final Pattern LABEL = Pattern.compile("(\\w+)=\"([^\"]*)\"");

  private final FakeClock clock = new FakeClock(START_MILLIS);
  private final Ingest ingest;
  private final Engine engine;

  private RuleRig(Config config) {
    Drops drops = new Drops(clock);
    ingest = new Routing(config, clock, drops).newIngest();
    engine =
        new ShardedEngine(EngineOptions.of(1, config.staleAfter()), new MemoryColdStore(), drops);
    engine.begin(SlotSet.ALL, START_MILLIS);
  }

  /** Asserts that, under this configuration, the sent samples give exactly the written series. */
  public static void check(String configuration, String script) {
    RuleRig rig = new RuleRig(ConfigLoader.parse(configuration));
    Map<String, List<Double>> expected = new LinkedHashMap<>();
    for (String text : script.lines().toList()) {
      Matcher line = LINE.matcher(text);
      assertThat(line.matches()).as("the form of: %s", text).isTrue();
      String tenant = Objects.requireNonNullElse(line.group("tenant"), "");
      List<Double> values =
          Arrays.stream(line.group("values").split(" +")).map(Double::valueOf).toList();
      if (line.group("type") != null) {
        rig.send(line, tenant, values);
      } else {
        expected.put(RecordedFlush.key(tenant, line.group("name") + line.group("labels")), values);
      }
    }
    Map<String, List<Double>> written = rig.closeWindows();

    assertThat(written).containsOnlyKeys(expected.keySet());
    expected.forEach((series, values) -> assertValues(series, written.get(series), values));
  }

  private static void assertValues(String series, List<Double> written, List<Double> expected) {
    if (expected.size() > 1) {
      assertThat(written).as(series).startsWith(expected.toArray(Double[]::new));
    } else {
      double first = written.stream().filter(value -> value != 0).findFirst().orElse(0.0);
      assertThat(first)
          .as("%s: %s", series, written)
          .isCloseTo(expected.get(0), withinPercentage(1));
    }
  }

  private void send(Matcher line, String tenant, List<Double> values) {
    SampleType type = SampleType.valueOf(line.group("type").toUpperCase(Locale.ROOT));
    Metric metric = new Metric();
    metric.reset(type, type == SampleType.MEASUREMENT ? Source.STATSD : Source.OTLP);
    metric.name.put(line.group("name").getBytes(UTF_8));
    RequestWriter request = new RequestWriter();
    ingest.begin(request, RING, tenant.getBytes(UTF_8));
    ingest.metric(metric);
    Attributes attributes = ingest.pointAttributes();
    for (Matcher label = LABEL.matcher(line.group("labels")); label.find(); ) {
      byte[] value = label.group(2).getBytes(UTF_8);
      attributes.add(label.group(1).getBytes(UTF_8), value, 0, value.length, 0);
    }
    ingest.point();
    for (double value : values) {
      clock.advance(100);
      ingest.times(0, TimeUnit.MILLISECONDS.toNanos(clock.millis()));
      ingest.number(value);
    }
    ingest.finish();
    if (request.shareBytes(0) > 0) {
      ByteWriter share = new ByteWriter();
      request.writeShare(0, clock.millis(), share);
      engine.fold(share.array(), 0, SlotSet.ALL, clock.millis());
      engine.drain();
    }
  }

  private Map<String, List<Double>> closeWindows() {
    RecordedFlush flush = new RecordedFlush();
    try (engine) {
      while (engine.nextCloseMillis() < START_MILLIS + RUN_MILLIS) {
        clock.set(Math.max(clock.millis(), engine.nextCloseMillis()));
        engine.closeWindows(clock.millis(), SlotSet.ALL, flush);
      }
    }
    return flush.valuesBySeries();
  }
}
