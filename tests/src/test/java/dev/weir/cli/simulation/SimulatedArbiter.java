package dev.weir.cli.simulation;

import dev.weir.common.cluster.internal.Arbiter;
import dev.weir.common.cluster.internal.Arbiter.Entry;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** An API server's Leases. A call that has timed out may still take effect, much later. */
final class SimulatedArbiter {
  static final String NAME = "arbiter";

  private static final int TIMEOUT_MILLIS = 1_500;

  private final World world;
  private final Map<Integer, Entry> entries = new HashMap<>();
  private long version;

  SimulatedArbiter(World world) {
    this.world = world;
  }

  Arbiter clientFor(SimulatedProcess caller, Network network) {
    int life = caller.life();
    return new Arbiter() {
      @Override
      public CompletableFuture<Entry> read(int index) {
        return call(() -> entries.getOrDefault(index, Entry.NONE));
      }

      @Override
      public CompletableFuture<Entry> replace(int index, Entry entry) {
        return call(() -> swap(index, entry));
      }

      private CompletableFuture<Entry> call(Supplier<Entry> request) {
        CompletableFuture<Entry> result = new CompletableFuture<>();
        Runnable fail = () -> result.completeExceptionally(new IOException("refused or late"));
        world.after(TIMEOUT_MILLIS, () -> caller.execute(life, fail));
        if (!network.isCut(caller.name, NAME)) {
          world.after(
              world.between(1, world.chance(network.faultRate) ? 20_000 : 20),
              () -> {
                Entry answer = request.get();
                caller.execute(life, answer == null ? fail : () -> result.complete(answer));
              });
        }
        return result;
      }
    };
  }

  /** Null on a conflict. */
  private Entry swap(int index, Entry entry) {
    if (!entries.getOrDefault(index, Entry.NONE).version().equals(entry.version())) {
      return null;
    }
    Entry next =
        new Entry("v" + ++version, entry.holder(), entry.renewedMillis(), entry.afterMillis());
    entries.put(index, next);
    return next;
  }
}
