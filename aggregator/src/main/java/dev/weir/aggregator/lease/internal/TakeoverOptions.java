package dev.weir.aggregator.lease.internal;

import dev.weir.common.cluster.internal.Arbiter;
import dev.weir.common.time.Clock;
import org.jspecify.annotations.Nullable;

/**
 * How one aggregator takes part in takeover.
 *
 * @param afterMillis 0 for never. It then still renews the leases of peers that ask
 * @param steady a clock that never steps and is never negative
 * @param arbiter null where the majority alone decides
 */
public record TakeoverOptions(long afterMillis, Clock steady, @Nullable Arbiter arbiter) {
  /** In a smaller ring the others are never a majority. */
  public static final int MIN_RING_SIZE = 3;

  private static final long ORIGIN_NANOS = System.nanoTime();

  public static final TakeoverOptions NEVER = of(0, null);

  /** With the system's steady clock. */
  public static TakeoverOptions of(long afterMillis, @Nullable Arbiter arbiter) {
    return new TakeoverOptions(
        afterMillis, () -> (System.nanoTime() - ORIGIN_NANOS) / 1_000_000, arbiter);
  }
}
