package dev.weir.cli.usage.send;

import dev.weir.cli.usage.problem.internal.ProblemChecks;
import dev.weir.cli.usage.report.Json;
import dev.weir.cli.usage.report.ProcessStatus;
import dev.weir.common.cluster.Transport;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.ring.Membership;
import dev.weir.common.time.Agent;
import dev.weir.common.time.Clock;
import dev.weir.router.route.Routing;
import java.security.SecureRandom;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells both keepers, every second or few, what this process has seen and how it is. */
public final class Reporter implements Agent {
  /** How often to step it. */
  public static final long STEP_MILLIS = 500;

  private static final long IDLE_MILLIS = 3_000;
  private static final long SHORTEST_MILLIS = 1_000;
  // Large deltas are sent less often, since a series that repeats within one is sent once.
  private static final long BYTES_PER_FURTHER_MILLI = 64;

  private final long id = new SecureRandom().nextLong();
  private final Membership members;
  private final Transport transport;
  private final Clock clock;
  private final Drops drops;
  private final ProblemChecks checks;
  private final Map<String, UnacknowledgedReports> outboxes = new HashMap<>();
  private volatile @Nullable RouterSource router;
  private volatile @Nullable Supplier<ProcessStatus.Aggregator> aggregator;
  private volatile Supplier<List<ProcessStatus.Overflow>> overflows = List::of;
  private long deltas;
  private long reportedMillis;
  private long busyPauseMillis = SHORTEST_MILLIS;

  public Reporter(Membership members, Transport transport, Clock clock, Drops drops) {
    this.members = members;
    this.transport = transport;
    this.clock = clock;
    this.drops = drops;
    checks = new ProblemChecks(drops);
  }

  /** What these find is shown at the top of the page. */
  public ProblemChecks checks() {
    return checks;
  }

  public void addRouter(Routing routing) {
    router = new RouterSource(routing, clock.millis());
  }

  public void addAggregator(
      Supplier<ProcessStatus.Aggregator> status,
      Supplier<List<ProcessStatus.Overflow>> overflowing) {
    overflows = overflowing;
    aggregator = status;
  }

  @Override
  public int doWork() {
    RouterSource source = router;
    long waitedMillis = Math.abs(clock.millis() - reportedMillis);
    boolean due =
        waitedMillis >= IDLE_MILLIS
            || (source != null && source.isCrowded())
            || (source != null && source.hasNews() && waitedMillis >= busyPauseMillis);
    if (due && (source != null || aggregator != null)) {
      var unused = report(false);
    }
    return 0;
  }

  /** Sends a last report, once it is no longer stepped. The result never fails. */
  public CompletableFuture<?> leave() {
    return report(true);
  }

  private CompletableFuture<?> report(boolean last) {
    long nowMillis = clock.millis();
    reportedMillis = nowMillis;
    List<String> keepers = Keepers.of(members.current());
    outboxes.keySet().retainAll(keepers);
    keepers.forEach(
        at ->
            outboxes.computeIfAbsent(at, key -> new UnacknowledgedReports(transport, key, deltas)));
    RouterSource source = router;
    if (source != null) {
      boolean steady = outboxes.values().stream().allMatch(UnacknowledgedReports::isSteady);
      source.delta(nowMillis, steady).ifPresent(this::post);
    }
    byte[] status = Json.write(status(source, last));
    return CompletableFuture.allOf(
        outboxes.values().stream()
            .map(outbox -> outbox.send(status, nowMillis, last))
            .toArray(CompletableFuture[]::new));
  }

  private void post(byte[] delta) {
    deltas++;
    outboxes.values().forEach(outbox -> outbox.add(delta));
    busyPauseMillis = SHORTEST_MILLIS + delta.length / BYTES_PER_FURTHER_MILLI;
  }

  private ProcessStatus status(@Nullable RouterSource source, boolean last) {
    Supplier<ProcessStatus.Aggregator> load = aggregator;
    List<String> filters =
        outboxes.values().stream().flatMap(outbox -> outbox.filters().stream()).distinct().toList();
    return new ProcessStatus(
        id,
        last,
        Stream.of(DropReason.values())
            .filter(reason -> drops.total(reason) > 0)
            .map(this::drop)
            .toList(),
        source == null ? null : source.status(filters),
        load == null ? null : load.get(),
        overflows.get(),
        checks.run(clock.millis()));
  }

  private ProcessStatus.Drop drop(DropReason reason) {
    return new ProcessStatus.Drop(
        reason.label(),
        reason.explanation(),
        drops.total(reason),
        Objects.requireNonNullElse(drops.lastExample(reason), ""));
  }
}
