package dev.weir.aggregator.engine;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.weir.aggregator.engine.internal.Outage;
import dev.weir.aggregator.engine.limit.Outbox;
import dev.weir.aggregator.engine.shed.Shedder;
import dev.weir.aggregator.flush.Flush;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.aggregator.lease.internal.Timing;
import dev.weir.common.drop.Drops;
import dev.weir.common.limits.Pools;
import dev.weir.common.limits.SeriesLimits;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.ring.Slots;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The engine, divided by slot into shards that share nothing they write. Large batches and closings
 * run on all the shards at once, the rest on the calling thread, and the results are the same.
 */
public final class ShardedEngine implements Engine {
  // Below this, waking threads costs more than it saves.
  private static final long MIN_PARALLEL_BYTES = 1 << 20;

  // The most memory that a byte of samples can come to, if each makes an output.
  private static final int MAX_GROWTH = 64;
  // Its own, its histogram's and that of its replicas.
  private static final long MAX_ROWS_PER_SAMPLE = 3;

  private final EngineOptions givenOptions;
  private final EngineState state;
  private final Executor executor;
  private final @Nullable ExecutorService ownThreads;
  private final long minParallelBytes;
  private final ShareApplier[] folders;
  private final ShareApplier.Hearing hearing;
  private final ShareBatch batch = new ShareBatch();
  private final ColdRows coldRows;
  private final Turn everything;
  private final Shedder shedder;
  private volatile Pools pools = Pools.NONE;
  private volatile LimitReport limitReport = new LimitReport(false, List.of(), List.of(), 0, 0, 0);
  private volatile Stats stats = new Stats(0, 0, 0, 0, 0, 0);

  /** An engine with a thread for each shard but the first, which runs on the caller's. */
  public ShardedEngine(EngineOptions options, ColdStore cold, Drops drops) {
    this(options, cold, drops, null, MIN_PARALLEL_BYTES);
  }

  /** An engine that gives every batch to this executor, which may run tasks as it gets them. */
  public ShardedEngine(EngineOptions options, ColdStore cold, Drops drops, Executor executor) {
    this(options, cold, drops, executor, 1);
  }

  private ShardedEngine(
      EngineOptions options,
      ColdStore cold,
      Drops drops,
      @Nullable Executor given,
      long minParallelBytes) {
    EngineState newState = new EngineState(options, cold, drops);
    this.state = newState;
    givenOptions = options;
    this.minParallelBytes = minParallelBytes;
    ownThreads = given == null && options.shards() > 1 ? newThreads(options.shards() - 1) : null;
    executor = given != null ? given : ownThreads != null ? ownThreads : Runnable::run;
    folders = new ShareApplier[options.shards()];
    Arrays.setAll(folders, i -> new ShareApplier(newState));
    hearing = newState.senders::hear;
    coldRows = new ColdRows(newState);
    everything = Turn.alone(new long[options.shards()]);
    shedder = new Shedder(Arrays.stream(newState.shards).map(shard -> shard.outputs).toList());
  }

  @Override
  public Optional<EngineOptions> givenOptions() {
    return Optional.of(givenOptions);
  }

  @Override
  public void configure(EngineOptions options, int arithmetic) {
    state.configure(options, arithmetic);
  }

  @Override
  public void outage(Outage outage) {
    state.outage = outage;
    Arrays.stream(state.shards).forEach(Shard::reschedule);
  }

  @Override
  public boolean isAheadOfSenders() {
    return state.votesThatClockIsAhead > 0;
  }

  @Override
  public void rewind(long nowMillis) {
    state.nowMillis = nowMillis;
    state.votesThatClockIsAhead = 0;
    state.history.rewind(nowMillis);
    state.senders.clear();
    Arrays.stream(state.shards).forEach(shard -> shard.rewind(nowMillis));
    outage(Outage.NONE);
  }

  @Override
  public void begin(SlotSet slots, long beganMillis) {
    state.history.begin(slots, beganMillis);
  }

  @Override
  public void fold(byte[] bytes, int offset, SlotSet slots, long nowMillis) {
    state.nowMillis = nowMillis;
    if (folders.length == 1) {
      folders[0].fold(bytes, offset, slots, nowMillis, everything, hearing);
    } else {
      batch.add(bytes, offset, slots, nowMillis);
    }
  }

  @Override
  public void limit(SeriesLimits limits, int ringSize, int ringIndex) {
    state.accounts.limit(limits, ringSize, ringIndex);
    state.senders.limit(limits.memoryBytes() / 8);
    state.outbox.limit(limits.memoryBytes() / 12);
    publishLimits();
  }

  @Override
  public long backlogBytes() {
    long bytes = 0;
    for (Shard shard : state.shards) {
      for (int i = 0; i < shard.outputs.size(); i++) {
        bytes += shard.outputs.get(i).backlogBytes();
      }
    }
    return bytes;
  }

  @Override
  public long unsharedBytes() {
    return state.accounts.unsharedBytes();
  }

  @Override
  public Outbox outbox() {
    return state.outbox;
  }

  @Override
  public void pools(Pools newPools) {
    pools = newPools;
  }

  @Override
  public void reviewPools(SlotSet slots) {
    if (nextCloseMillis() == Long.MAX_VALUE) {
      shedder.decide(pools, slots);
      publishLimits();
    }
  }

  @Override
  public void drain() {
    try {
      if (batch.bytes() >= minParallelBytes && hasRoomForBatch()) {
        long[] stops = new long[folders.length];
        batch.hearSenders(state.senders);
        onEveryShard(shard -> batch.foldTurn(folders[shard], Turn.of(shard, stops)));
        batch.foldTurn(folders[0], Turn.alone(stops));
      } else {
        batch.foldAll(folders[0], everything, hearing);
      }
    } finally {
      batch.clear();
    }
    publishStats();
    if (state.accounts.bytes() != limitReport.memoryBytes()
        || state.overflows.samples() != limitReport.overflowSamples()) {
      publishLimits();
    }
  }

  @Override
  public long nextCloseMillis() {
    long next = Long.MAX_VALUE;
    for (Shard shard : state.shards) {
      next = Math.min(next, shard.nextCloseMillis());
    }
    return next;
  }

  @Override
  public void closeWindows(long nowMillis, SlotSet slots, Flush flush) {
    state.nowMillis = nowMillis;
    shedder.decide(pools, slots);
    SeriesWriter[] writers = new SeriesWriter[folders.length];
    Arrays.setAll(writers, i -> flush.writer());
    onEveryShard(
        shard -> {
          folders[shard].foldOverdueReports(state.shards[shard], slots, nowMillis);
          state.shards[shard].closeWindows(nowMillis, slots, writers[shard]);
        });
    publishStats();
    publishLimits();
  }

  @Override
  public void evict(long nowMillis, long coveredMillis, SlotSet slots) {
    state.nowMillis = nowMillis;
    state.senders.forgetSilent(nowMillis);
    long beforeMillis = Math.min(coveredMillis, nowMillis - state.staleAfterMillis);
    for (Shard shard : state.shards) {
      coldRows.evict(shard, slots, beforeMillis, nowMillis);
      shard.forgetSpentOutputs(nowMillis, slots, state.history);
    }
    publishStats();
    publishLimits();
  }

  @Override
  public void distrustHistory(long nowMillis) {
    state.history.distrust(nowMillis);
  }

  @Override
  public void writeOnlyAfter(long timeMillis) {
    for (int slot = 0; slot < Slots.COUNT; slot++) {
      state.history.written.raise(slot, timeMillis);
    }
  }

  @Override
  public void save(SlotSet slots, boolean withColdRows, OutputStream out) throws IOException {
    new SnapshotWriter(state, slots, out).write(withColdRows);
  }

  /** After a failure, part of the state may have been added: drop its slots. */
  @Override
  public void load(InputStream in) throws IOException {
    try {
      new SnapshotReader(state, in).read();
    } finally {
      publishStats();
    }
  }

  @Override
  public void fence(SlotSet slots, long fenceMillis, long takenMillis) {
    state.history.takeOver(slots, fenceMillis, fenceMillis + Timing.MAX_FRESH_MILLIS, takenMillis);
  }

  @Override
  public void fenceLostState(SlotSet slots, long timeMillis) {
    state.history.raiseFence(slots, timeMillis);
  }

  @Override
  public boolean salvage(SlotSet slots, long nowMillis) {
    state.nowMillis = nowMillis;
    return new Salvage(state).from(slots);
  }

  @Override
  public void drop(SlotSet slots) {
    for (Shard shard : state.shards) {
      shard.drop(slots);
    }
    publishStats();
  }

  @Override
  public Stats stats() {
    return stats;
  }

  @Override
  public LimitReport limitReport() {
    return limitReport;
  }

  @Override
  public void close() {
    if (ownThreads != null) {
      ownThreads.shutdown();
    }
  }

  private static ExecutorService newThreads(int count) {
    return Executors.newFixedThreadPool(
        count, new ThreadFactoryBuilder().setNameFormat("weir-shard-%d").setDaemon(true).build());
  }

  private void onEveryShard(IntConsumer work) {
    CompletableFuture<?>[] others = new CompletableFuture<?>[folders.length - 1];
    Arrays.setAll(others, i -> CompletableFuture.runAsync(() -> work.accept(i + 1), executor));
    try {
      work.accept(0);
    } finally {
      CompletableFuture.allOf(others).join();
    }
  }

  /** Whether no input series of the batch could be refused, in whatever order they came. */
  private boolean hasRoomForBatch() {
    return MAX_ROWS_PER_SAMPLE * batch.maxSamples() < state.roomForSeries()
        && state.accounts.allHaveMemoryAfter(MAX_GROWTH * batch.bytes());
  }

  private void publishLimits() {
    limitReport =
        new LimitReport(
            pools.enforce(),
            shedder.reports(),
            state.overflows.since(state.nowMillis - state.staleAfterMillis),
            state.overflows.samples(),
            state.accounts.bytes(),
            state.accounts.limits().memoryBytes());
  }

  private void publishStats() {
    long inputSeries = 0;
    long outputs = 0;
    long samples = 0;
    long baselines = 0;
    long lateSamples = 0;
    for (Shard shard : state.shards) {
      inputSeries += shard.inputSeries();
      outputs += shard.liveOutputs();
      samples += shard.samples;
      baselines += shard.baselines;
      lateSamples += shard.lateSamples;
    }
    stats = new Stats(inputSeries, outputs, state.senders.size(), samples, baselines, lateSamples);
  }
}
