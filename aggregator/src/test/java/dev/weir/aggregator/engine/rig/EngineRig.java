package dev.weir.aggregator.engine.rig;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.engine.EngineOptions;
import dev.weir.aggregator.engine.MemoryColdStore;
import dev.weir.aggregator.engine.ShardedEngine;
import dev.weir.aggregator.engine.internal.Outage;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.limits.Pools;
import dev.weir.common.limits.SeriesLimits;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.time.FakeClock;
import dev.weir.common.warning.internal.WarningKind;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Plays a table through the engine, closing each window the moment it is due. After every row it
 * evicts, saves, and loads the state into an engine with another number of shards, so each test
 * also shows that none of that changes a result.
 *
 * <p>Unless a test says otherwise: windows of 10s that close 1s late, stale after 30s, gauges held
 * for 20s, rows forgotten after an hour, and slots that began at 0s.
 */
public final class EngineRig {
  public final StrictStore store = new StrictStore();
  public final MemoryColdStore cold = new MemoryColdStore();

  private final FakeClock clock = new FakeClock(Text.EPOCH_MILLIS);
  private final Drops drops = new Drops(clock);
  private final Shares shares = new Shares();
  private final String rule;
  private Engine engine;
  private SeriesLimits limits = SeriesLimits.NONE;
  private Pools pools = Pools.NONE;
  private Outage outage = Outage.NONE;
  private int restarts;
  private long baselines;
  private long lateSamples;

  public EngineRig() {
    this("");
  }

  /** Takes the settings of {@link Shares#recipe}, and a {@code limit} on input series. */
  public EngineRig(String rule) {
    this.rule = rule;
    engine = newEngine();
    engine.begin(SlotSet.ALL, clock.millis());
  }

  public Engine engine() {
    return engine;
  }

  public void limit(SeriesLimits newLimits) {
    limits = newLimits;
    engine.limit(limits, 1, 0);
  }

  public void outage(String from, String to, String catchUp) {
    long toMillis = to.equals("ongoing") ? Outage.ONGOING : Text.time(to);
    outage = outage.then(Text.time(from), toMillis, Text.millis(catchUp));
    engine.outage(outage);
  }

  public long warnings(WarningKind kind) {
    return drops.warnings().total(kind);
  }

  public void pools(Pools newPools) {
    pools = newPools;
    engine.pools(pools);
  }

  /** Folds what is in an engine's outbox, as the aggregator that owns the overflow series would. */
  public static void relay(Engine engine, long nowMillis) {
    var request = new RequestWriter();
    request.begin(Shares.RING);
    engine.outbox().emptyInto(request);
    var share = new ByteWriter();
    request.writeShare(0, nowMillis, share);
    engine.fold(share.toArray(), 0, SlotSet.ALL, nowMillis);
    engine.drain();
  }

  public long baselines() {
    return baselines;
  }

  public long lateSamples() {
    return lateSamples;
  }

  /** Each row has a clock, and may have the columns of {@link Shares#of}. */
  public void play(String table) {
    play(table, true);
  }

  /** As {@link #play}, but no window closes, as while an aggregator takes in its hints. */
  public void playWithoutClosing(String table) {
    play(table, false);
  }

  /** Closes each window as it falls due, up to that time. */
  public void runUntil(String time) {
    while (engine.nextCloseMillis() <= Text.time(time)) {
      clock.set(Math.max(clock.millis(), engine.nextCloseMillis()));
      engine.closeWindows(clock.millis(), SlotSet.ALL, store);
      assertThat(engine.nextCloseMillis()).isGreaterThan(clock.millis());
    }
    clock.set(Text.time(time));
  }

  /** Everything written so far, a series to a line: {@code x{a=b} | 10s=0 20s=3}. */
  public void expectOutput(String table) {
    Map<String, String> expected = new TreeMap<>();
    table
        .lines()
        .map(line -> line.split("\\|"))
        .forEach(
            cells ->
                expected.merge(
                    cells[0].strip(),
                    cells[1].strip().replaceAll(" +", " "),
                    (earlier, later) -> earlier + " " + later));
    assertThat(store.lines()).isEqualTo(expected);
  }

  /** What {@code increase()} over all time gives, without extrapolation. */
  public double increase(String series) {
    double[] values =
        store.values().get(series).values().stream()
            .filter(value -> !value.equals("stale"))
            .mapToDouble(Double::parseDouble)
            .toArray();
    return IntStream.range(1, values.length)
        .mapToDouble(i -> values[i] < values[i - 1] ? values[i] : values[i] - values[i - 1])
        .sum();
  }

  public String valueAt(String series, String time) {
    return store.values().get(series).get(Text.time(time));
  }

  public void expectNoDrops() {
    assertThat(dropped()).isEmpty();
  }

  public void expectDrops(DropReason reason, long count) {
    assertThat(dropped()).isEqualTo(Map.of(reason, count));
  }

  public static byte[] save(Engine engine, SlotSet slots, boolean withColdRows) {
    try {
      var out = new ByteArrayOutputStream();
      engine.save(slots, withColdRows, out);
      return out.toByteArray();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static void load(Engine engine, byte[] saved) {
    try {
      engine.load(new ByteArrayInputStream(saved));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static EngineOptions options(int shards, long maxInputSeries) {
    return new EngineOptions(
        shards,
        Duration.ofSeconds(30),
        Duration.ofHours(1),
        Duration.ofSeconds(20),
        1_000,
        maxInputSeries);
  }

  private void play(String table, boolean closing) {
    for (Map<String, String> row : Text.rows(table)) {
      if (closing) {
        runUntil(row.get("clock"));
      }
      clock.set(Text.time(row.get("clock")));
      engine.evict(clock.millis(), clock.millis(), SlotSet.ALL);
      engine.fold(shares.of(row, rule, clock.millis()), 0, SlotSet.ALL, clock.millis());
      engine.drain();
      relay(engine, clock.millis());
      baselines += engine.stats().baselines();
      lateSamples += engine.stats().lateSamples();
      byte[] saved = save(engine, SlotSet.ALL, false);
      engine = newEngine();
      load(engine, saved);
      limit(limits);
      pools(pools);
      engine.outage(outage);
    }
  }

  private Engine newEngine() {
    long limit = Long.parseLong(Text.settings(rule).getOrDefault("limit", "1000000"));
    return new ShardedEngine(options(1 + restarts++ % 3, limit), cold, drops, Runnable::run);
  }

  public Map<DropReason, Long> dropped() {
    return Stream.of(DropReason.values())
        .filter(reason -> drops.total(reason) > 0)
        .collect(Collectors.toMap(reason -> reason, drops::total));
  }
}
