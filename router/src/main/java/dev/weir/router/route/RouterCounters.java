package dev.weir.router.route;

import dev.weir.common.drop.Drops;
import dev.weir.common.rules.Source;
import dev.weir.common.time.Clock;
import dev.weir.common.usage.UsageMemory;
import dev.weir.router.route.internal.decision.Sightings;
import dev.weir.router.usage.UsageTable;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;

/** The counts that all of a router's threads share, and that outlive a reload. */
final class RouterCounters {
  final Clock clock;
  final Drops drops;
  final UsageTable usage = new UsageTable(UsageMemory.budgetBytes());
  final Sightings sightings = new Sightings();
  private final Map<Source, LongAdder> received = new EnumMap<>(Source.class);

  RouterCounters(Clock clock, Drops drops) {
    this.clock = clock;
    this.drops = drops;
    for (Source source : Source.values()) {
      received.put(source, new LongAdder());
    }
  }

  LongAdder received(Source source) {
    return Objects.requireNonNull(received.get(source));
  }
}
