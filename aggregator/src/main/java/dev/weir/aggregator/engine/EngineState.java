package dev.weir.aggregator.engine;

import com.google.common.primitives.Ints;
import dev.weir.aggregator.engine.history.Senders;
import dev.weir.aggregator.engine.history.SlotHistory;
import dev.weir.aggregator.engine.internal.LabelPool;
import dev.weir.aggregator.engine.internal.Outage;
import dev.weir.aggregator.engine.limit.Accounts;
import dev.weir.aggregator.engine.limit.Outbox;
import dev.weir.aggregator.engine.limit.Overflows;
import dev.weir.aggregator.engine.output.Output;
import dev.weir.aggregator.engine.rollup.Kind;
import dev.weir.aggregator.engine.rollup.Plan;
import dev.weir.common.drop.Drops;
import dev.weir.common.ring.Slots;
import java.util.Arrays;

/** Everything that the engine holds, and the settings that it is judged by. */
final class EngineState {
  // A low limit on series is no reason to stop following their senders.
  private static final long MIN_SENDERS = 10_000;
  private static final int MAX_VOTES = 8;

  final Shard[] shards;
  final SlotHistory history = new SlotHistory();
  final Accounts accounts = new Accounts();
  final LabelPool labels = new LabelPool();
  final Overflows overflows = new Overflows(accounts);
  final Outbox outbox = new Outbox();
  final Senders senders;
  final ColdStore cold;
  final Drops drops;

  /** The time of the newest call. */
  long nowMillis;

  // What the log last said, which in a replay is not what the process was started with.
  EngineOptions options;
  long staleAfterMillis;
  long forgetAfterMillis;
  int arithmetic = Engine.ARITHMETIC;
  Outage outage = Outage.NONE;

  /** Above 0 while most shares' samples are stamped far before {@link #nowMillis}. Not saved. */
  int votesThatClockIsAhead;

  EngineState(EngineOptions options, ColdStore cold, Drops drops) {
    this.options = options;
    this.cold = cold;
    this.drops = drops;
    staleAfterMillis = options.staleAfter().toMillis();
    forgetAfterMillis = options.forgetAfter().toMillis();
    senders = new Senders(staleAfterMillis, Math.max(MIN_SENDERS, options.maxInputSeries()));
    shards = new Shard[options.shards()];
    Arrays.setAll(shards, i -> new Shard(this));
  }

  void configure(EngineOptions next, int nextArithmetic) {
    options = next;
    if (arithmetic != nextArithmetic) {
      arithmetic = nextArithmetic;
      accounts.reckonAsFirstRelease(arithmetic < Engine.ARITHMETIC);
      Arrays.stream(shards).forEach(shard -> shard.outputs.forEach(Output::settleAccount));
    }
    staleAfterMillis = next.staleAfter().toMillis();
    forgetAfterMillis = next.forgetAfter().toMillis();
    senders.configure(staleAfterMillis, Math.max(MIN_SENDERS, next.maxInputSeries()));
  }

  /** Whether a row that was last seen then is sure to be in memory. */
  boolean isRecent(long seenMillis, long atMillis) {
    return atMillis - seenMillis <= staleAfterMillis;
  }

  /** The time by which windows close. Passed samples keep their own times, and never wait. */
  long closingMillis(Plan plan, long atMillis) {
    return plan.kind() == Kind.PASSED ? atMillis : outage.closingMillis(atMillis);
  }

  long dueMillis(Output output) {
    return output.plan().kind() == Kind.PASSED
        ? output.dueMillis()
        : outage.postpone(output.dueMillis());
  }

  void vote(long sampleNanos, long atMillis) {
    if (sampleNanos > 0) {
      boolean ahead = atMillis - sampleNanos / Sample.NANOS_PER_MILLI > Engine.CLOCK_STEP_MILLIS;
      votesThatClockIsAhead =
          Ints.constrainToRange(votesThatClockIsAhead + (ahead ? 1 : -1), -MAX_VOTES, MAX_VOTES);
    }
  }

  int shardIndex(int slot) {
    return slot * shards.length / Slots.COUNT;
  }

  Shard shardOf(int slot) {
    return shards[shardIndex(slot)];
  }

  long roomForSeries() {
    long room = options.maxInputSeries();
    for (Shard shard : shards) {
      room -= shard.inputSeries();
    }
    return room;
  }

  long roomForOutputs() {
    long room = options.maxInputSeries();
    for (Shard shard : shards) {
      room -= shard.outputs.size();
    }
    return room;
  }
}
