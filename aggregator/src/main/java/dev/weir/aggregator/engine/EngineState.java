package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.history.Senders;
import dev.weir.aggregator.engine.history.SlotHistory;
import dev.weir.aggregator.engine.limit.Accounts;
import dev.weir.aggregator.engine.limit.Outbox;
import dev.weir.aggregator.engine.limit.Overflows;
import dev.weir.common.drop.Drops;
import dev.weir.common.ring.Slots;
import java.util.Arrays;

/** Everything that the engine holds, and the settings that it is judged by. */
final class EngineState {
  // A low limit on series is no reason to stop following their senders.
  private static final long MIN_SENDERS = 10_000;

  final EngineOptions options;
  final long staleAfterMillis;
  final long forgetAfterMillis;
  final Shard[] shards;
  final SlotHistory history = new SlotHistory();
  final Accounts accounts = new Accounts();
  final Overflows overflows = new Overflows(accounts);
  final Outbox outbox = new Outbox();
  final Senders senders;
  final ColdStore cold;
  final Drops drops;

  /** The time of the newest call. */
  long nowMillis;

  EngineState(EngineOptions options, ColdStore cold, Drops drops) {
    this.options = options;
    this.cold = cold;
    this.drops = drops;
    staleAfterMillis = options.staleAfter().toMillis();
    forgetAfterMillis = options.forgetAfter().toMillis();
    senders = new Senders(staleAfterMillis, Math.max(MIN_SENDERS, options.maxInputSeries()));
    shards = new Shard[options.shards()];
    Arrays.setAll(shards, i -> new Shard(options, accounts, drops));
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
