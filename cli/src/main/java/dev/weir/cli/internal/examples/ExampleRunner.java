package dev.weir.cli.internal.examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.engine.EngineOptions;
import dev.weir.aggregator.engine.ShardedEngine;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.config.Config;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.ring.Ring;
import dev.weir.common.ring.SlotSet;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.PromQl;
import dev.weir.router.route.Attributes;
import dev.weir.router.route.Ingest;
import dev.weir.router.route.Metric;
import dev.weir.router.route.Routing;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Runs one example, and says how what was written differs from what was expected. */
public final class ExampleRunner {
  private static final Ring RING = new Ring(List.of("only"));
  private static final Duration SHORTEST_RUN = Duration.ofMinutes(5);
  private static final int FURTHER_WINDOWS = 3;
  private static final int SHOWN_VALUES = 4;

  private final Example example;
  private final Drops drops;
  private final Ingest ingest;
  private final Engine engine;
  private final WrittenValues written = new WrittenValues();
  private long nowMillis;

  private ExampleRunner(Example example) {
    this.example = example;
    nowMillis = example.startMillis();
    drops = new Drops(() -> nowMillis);
    ingest = new Routing(example.config(), () -> nowMillis, drops).newIngest();
    engine =
        new ShardedEngine(
            EngineOptions.of(1, example.config().staleAfter()), new HeapColdStore(), drops);
  }

  /** Lines for a person; none if the example holds. */
  public static List<String> differences(Example example) {
    ExampleRunner runner = new ExampleRunner(example);
    try (runner.engine) {
      runner.run();
    }
    return runner.compare();
  }

  private void run() {
    engine.begin(SlotSet.ALL, nowMillis);
    for (Example.Send send : example.sends()) {
      runUntil(example.startMillis() + send.afterMillis());
      send(send);
    }
    Config config = example.config();
    Duration window = Collections.max(List.of(config.interval(), config.longestRuleInterval()));
    runUntil(
        nowMillis
            + Math.max(
                SHORTEST_RUN.toMillis(),
                window.multipliedBy(FURTHER_WINDOWS).plus(config.flushDelay(window)).toMillis()));
  }

  private void runUntil(long endMillis) {
    while (engine.nextCloseMillis() < endMillis) {
      nowMillis = Math.max(nowMillis, engine.nextCloseMillis());
      engine.closeWindows(nowMillis, SlotSet.ALL, written);
    }
    nowMillis = Math.max(nowMillis, endMillis);
  }

  private void send(Example.Send send) {
    Metric metric = new Metric();
    metric.reset(send.type(), send.source());
    metric.name.put(send.series().name().getBytes(UTF_8));
    RequestWriter request = new RequestWriter();
    ingest.begin(request, RING, send.series().tenant().getBytes(UTF_8));
    ingest.metric(metric);
    Attributes attributes = ingest.pointAttributes();
    send.series()
        .labels()
        .forEach(
            (name, text) -> {
              byte[] value = text.getBytes(UTF_8);
              attributes.add(name.getBytes(UTF_8), value, 0, value.length, 0);
            });
    ingest.point();
    for (double value : send.values()) {
      ingest.times(0, TimeUnit.MILLISECONDS.toNanos(++nowMillis));
      ingest.number(value);
    }
    ingest.finish();
    if (request.shareBytes(0) > 0) {
      ByteWriter share = new ByteWriter();
      request.writeShare(0, nowMillis, share);
      engine.fold(share.array(), 0, SlotSet.ALL, nowMillis);
      engine.drain();
    }
  }

  private List<String> compare() {
    List<String> lines = new ArrayList<>();
    example
        .expected()
        .forEach(
            (series, expected) -> {
              List<Double> values = written.bySeries.get(series);
              String wanted =
                  expected.stream().map(BigDecimal::toPlainString).collect(Collectors.joining(" "));
              if (values == null) {
                lines.add("not written   " + series + "  " + wanted);
              } else if (!fits(expected, values)) {
                lines.add(
                    "other values  "
                        + series
                        + "  expected "
                        + wanted
                        + ", written "
                        + shown(values, expected.size()));
              }
            });
    written.bySeries.forEach(
        (series, values) -> {
          if (!example.expected().containsKey(series)) {
            lines.add("not expected  " + series + "  " + shown(values, 0));
          }
        });
    for (DropReason reason : lines.isEmpty() ? new DropReason[0] : DropReason.values()) {
      if (drops.total(reason) > 0) {
        lines.add(
            "dropped       %d as %s: %s"
                .formatted(
                    drops.total(reason),
                    reason.label(),
                    Objects.requireNonNullElse(drops.lastExample(reason), reason.explanation())));
      }
    }
    return lines;
  }

  /** One number is the first value that is not zero; several are the first values in turn. */
  private static boolean fits(List<BigDecimal> expected, List<Double> values) {
    List<Double> compared =
        expected.size() > 1
            ? values
            : List.of(values.stream().filter(value -> value != 0).findFirst().orElse(0.0));
    return compared.size() >= expected.size()
        && IntStream.range(0, expected.size())
            .allMatch(i -> isClose(expected.get(i), compared.get(i)));
  }

  /** To as many digits as were written, and to 1% however few those are. */
  private static boolean isClose(BigDecimal expected, double value) {
    double wanted = expected.doubleValue();
    return Math.abs(value - wanted)
        <= Math.min(expected.ulp().doubleValue() / 2, Math.abs(wanted) / 100);
  }

  private static String shown(List<Double> values, int atLeast) {
    int count = Math.max(SHOWN_VALUES, atLeast);
    return values.stream()
            .limit(count)
            .map(value -> PromQl.print(Expr.NumberLiteral.of(value)))
            .collect(Collectors.joining(" "))
        + (values.size() > count ? " ..." : "");
  }
}
