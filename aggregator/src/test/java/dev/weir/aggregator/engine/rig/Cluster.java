package dev.weir.aggregator.engine.rig;

import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.engine.EngineOptions;
import dev.weir.aggregator.engine.MemoryColdStore;
import dev.weir.aggregator.engine.ShardedEngine;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.drop.Drops;
import dev.weir.common.limits.SeriesLimits;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.time.FakeClock;
import java.util.Arrays;
import java.util.Random;

/** Two engines that are restarted, evicted and trade slots at random, none of which should show. */
public final class Cluster {
  /** Shared, so that each reason is logged once and not once a run. */
  public static final Drops DROPS = new Drops(new FakeClock(0));

  public final StrictStore store = new StrictStore();

  private final Random random;
  private final Engine[] engines = new Engine[2];
  private final MemoryColdStore[] colds = {new MemoryColdStore(), new MemoryColdStore()};
  private final SlotSet[] owned = {SlotSet.ALL, SlotSet.NONE};

  private final SeriesLimits limits;

  /** With limits, no slots move, since each engine has its own part of them. */
  public Cluster(long seed, SeriesLimits limits) {
    this.limits = limits;
    random = new Random(seed);
    Arrays.setAll(engines, this::newEngine);
    engines[0].begin(SlotSet.ALL, Text.EPOCH_MILLIS);
  }

  public void fold(byte[] share, long nowMillis) {
    for (int i = 0; i < engines.length; i++) {
      engines[i].fold(share, 0, owned[i], nowMillis);
    }
  }

  public void closeWindows(long nowMillis) {
    for (int i = 0; i < engines.length; i++) {
      engines[i].drain();
      EngineRig.relay(engines[i], nowMillis);
      if (engines[i].nextCloseMillis() <= nowMillis) {
        engines[i].closeWindows(nowMillis, owned[i], store);
      }
    }
  }

  /** Now and then evicts, restarts an engine, or moves slots. */
  public void disturb(long nowMillis) {
    int one = random.nextInt(2);
    int choice = random.nextInt(30);
    if (choice > 5) {
      return;
    }
    engines[0].drain();
    engines[1].drain();
    if (choice == 0) {
      byte[] saved = EngineRig.save(engines[one], owned[one], false);
      var outbox = new ByteWriter();
      engines[one].outbox().save(outbox);
      engines[one] = newEngine(one);
      engines[one].outbox().load(new ByteReader(outbox.toArray()));
      EngineRig.load(engines[one], saved);
    } else if (choice == 1 && limits.equals(SeriesLimits.NONE)) {
      move(one, 1 - one, owned[one].and(SlotSet.ownedBy(random.nextInt(2), 2 + random.nextInt(2))));
    } else {
      engines[one].evict(nowMillis, nowMillis - random.nextInt(60_000), owned[one]);
    }
  }

  /** Drops every slot, and returns the memory that is still accounted for. */
  public long leakedBytes() {
    long bytes = 0;
    for (Engine engine : engines) {
      engine.drain();
      engine.drop(SlotSet.ALL);
      engine.limit(limits, 1, 0);
      bytes += Math.abs(engine.limitReport().memoryBytes());
    }
    return bytes;
  }

  private void move(int from, int to, SlotSet slots) {
    EngineRig.load(engines[to], EngineRig.save(engines[from], slots, true));
    engines[from].drop(slots);
    owned[from] = owned[from].minus(slots);
    owned[to] = owned[to].or(slots);
  }

  private Engine newEngine(int index) {
    EngineOptions options = EngineRig.options(1 + random.nextInt(4), 1_000_000);
    var engine = new ShardedEngine(options, colds[index], DROPS, Runnable::run);
    engine.limit(limits, 1, 0);
    return engine;
  }
}
