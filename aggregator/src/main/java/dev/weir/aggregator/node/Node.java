package dev.weir.aggregator.node;

import dev.weir.aggregator.checkpoint.CheckpointFiles;
import dev.weir.aggregator.checkpoint.Checkpointer;
import dev.weir.aggregator.disk.Disk;
import dev.weir.aggregator.engine.ColdStore;
import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.flush.Sink;
import dev.weir.aggregator.lease.internal.TakeoverOptions;
import dev.weir.aggregator.lease.internal.TakeoverStats;
import dev.weir.aggregator.log.RecordLog;
import dev.weir.aggregator.peer.Duty;
import dev.weir.aggregator.peer.Peering;
import dev.weir.aggregator.poison.internal.PoisonGuard;
import dev.weir.aggregator.state.Commands;
import dev.weir.aggregator.state.Ownership;
import dev.weir.aggregator.state.Spool;
import dev.weir.aggregator.state.StateMachine;
import dev.weir.common.cluster.Endpoint;
import dev.weir.common.cluster.Transport;
import dev.weir.common.drop.Drops;
import dev.weir.common.limits.SeriesLimits;
import dev.weir.common.memory.internal.Heap;
import dev.weir.common.ring.Ring;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.time.Agent;
import dev.weir.common.time.Clock;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An aggregator without threads. Its two agents, {@link #intake} and {@link #applier}, may each run
 * on a thread of their own.
 */
public final class Node {
  private static final Logger LOG = LoggerFactory.getLogger(Node.class);
  private static final long MAX_SEGMENT_BYTES = 64 << 20;
  private static final long SHORTEST_IDLE_MILLIS = 50;
  private static final long LONGEST_IDLE_MILLIS = 500;
  private static final int MAX_SPOOL_ENTRIES = Heap.scaled(1_000_000);

  /**
   * What a node works with. It closes none of them.
   *
   * @param randomId a number that no other data directory has; not 0
   */
  public record Parts(
      Disk disk,
      Engine engine,
      ColdStore cold,
      Sink sink,
      Transport transport,
      Clock clock,
      Drops drops,
      long randomId) {}

  private final NodeOptions options;
  private final Parts parts;
  private final Wakers wakers = new Wakers();
  private final RecordLog log;
  private final StateMachine state;
  private final Checkpointer checkpointer;
  private final DiskBudget budget;
  private final CheckpointScheduler checkpoints;
  private final PoisonGuard guard;
  private final RestoreDetector restores;
  private final LogFollower follower;
  private final GroupCommitter committer;
  private final LeaseRunner lease;
  private final ClusterEndpoint endpoint;
  private final Peering peering;
  private final OutageWatch outages;
  private final List<Duty> duties = new ArrayList<>();
  private final DiskRetry applying = new DiskRetry("apply the log", 500);

  private @Nullable LogRecovery recovery;
  private boolean started;
  private volatile Ring ring;
  private volatile SeriesLimits limits;
  private volatile NodeStats stats = NodeStats.starting(false);
  private volatile Remaining remaining = Remaining.WORK;
  private volatile boolean stopping;

  /** What is left to do before a stop, as of a step that began after it was asked for. */
  enum Remaining {
    WORK,
    /** Only the queue for the store. */
    QUEUE,
    NOTHING
  }

  /** Opens the log and loads the newest checkpoint. The applier does the rest of the recovery. */
  public Node(NodeOptions options, Parts parts, Ring ring, SeriesLimits limits) throws IOException {
    this(options, parts, ring, limits, TakeoverOptions.NEVER);
  }

  /** As above, for an aggregator that may take over and be taken over. */
  public Node(
      NodeOptions options, Parts parts, Ring ring, SeriesLimits limits, TakeoverOptions takeover)
      throws IOException {
    this.limits = limits;
    this.options = options;
    this.parts = parts;
    this.ring = ring;
    Disk disk = parts.disk();
    Engine engine = parts.engine();
    budget = new DiskBudget(disk, options);
    guard = PoisonGuard.open(disk, parts.drops());
    log = openLog(disk.directory("log"), budget.maxLogBytes());
    Spool spool =
        new Spool(openLog(disk.directory("spool"), budget.maxHintBytes()), parts.drops(), guard);
    state = new StateMachine(engine, parts.sink(), spool);
    checkpointer =
        new Checkpointer(
            new CheckpointFiles(disk.directory("checkpoints"), guard),
            state,
            log,
            parts.cold(),
            options.checkpointIntervalMillis(),
            budget.maxLogBytes());
    long restored = checkpointer.restore(parts.clock().millis()).orElse(0);
    if (log.tornBytes() > 0) {
      LOG.warn("Cut off an incomplete record of {} bytes at the end of the log", log.tornBytes());
    }
    long lastFlushId = parts.sink().lastFlushId();
    // Positions name flushes and checkpoints, so a log that lost its end must not use them again.
    log.skipTo(Math.max(restored, lastFlushId));
    follower = new LogFollower(log, restored, state, engine, parts.drops(), guard);
    recovery = new LogRecovery(follower, state, checkpointer, parts.cold(), log.end(), lastFlushId);
    committer = new GroupCommitter(log, parts.clock(), wakers);
    checkpoints = new CheckpointScheduler(checkpointer, log, spool, budget, parts, committer);
    restores = new RestoreDetector(disk, state, committer, parts.randomId());
    lease = new LeaseRunner(takeover, options, parts, state, committer, wakers);
    outages = new OutageWatch(state, engine, committer, parts.clock(), options.catchUpMillis());
    endpoint =
        new ClusterEndpoint(
            committer, log, options, budget, restores, lease.leases(), outages, wakers);
    peering =
        new Peering(
            state,
            parts.sink(),
            parts.transport(),
            committer,
            () -> engine.unsharedBytes() / Peering.ROW_BYTES + parts.cold().size(),
            options.handoverTimeoutMillis(),
            lease.leases());
    duties.add(new TickScheduler(state, engine, committer, outages, lease.leases()));
    duties.addAll(peering.duties());
  }

  public Endpoint endpoint() {
    return endpoint;
  }

  public Agent intake() {
    return lease;
  }

  public Agent applier() {
    return this::apply;
  }

  public void ring(Ring newRing) {
    ring = newRing;
    wakers.wakeApplier();
  }

  public void limits(SeriesLimits newLimits) {
    limits = newLimits;
    wakers.wakeApplier();
  }

  /** Whether it takes samples. That never depends on another process. */
  public boolean ready() {
    return endpoint.isOpen();
  }

  public NodeStats stats() {
    return stats;
  }

  public TakeoverStats takeoverStats() {
    return lease.stats();
  }

  long intakeIdleMillis() {
    return lease.idleMillis();
  }

  CheckpointScheduler checkpoints() {
    return checkpoints;
  }

  Wakers wakers() {
    return wakers;
  }

  /** How long the applier may sleep. New records and probes wake it, but peers' answers do not. */
  long applierIdleMillis() {
    NodeStats now = stats;
    boolean waitsForPeers =
        now.catchingUp()
            || now.missingSlots() + now.leavingSlots() + now.gates() > 0
            || state.spool().index().size() > 0
            || !state.ownership().departures().isEmpty();
    if (!started || stopping || waitsForPeers || now.diskFailing()) {
      return SHORTEST_IDLE_MILLIS;
    }
    long untilClosing = parts.engine().nextCloseMillis() - parts.clock().millis();
    return Math.max(SHORTEST_IDLE_MILLIS, Math.min(LONGEST_IDLE_MILLIS, untilClosing));
  }

  boolean isOffRing() {
    return options.index() >= ring.size();
  }

  void beginStop() {
    endpoint.stopTakingSamples();
    stopping = true;
    wakers.wakeApplier();
  }

  Remaining remaining() {
    return remaining;
  }

  /** Takes a last checkpoint, which only shortens the next start. Both agents must have ended. */
  void close() {
    try {
      if (recovery == null) {
        state.finish();
        checkpointer.take(follower.position(), parts.clock().millis());
      }
    } catch (IOException e) {
      LOG.warn("No last checkpoint ({}); the next start replays the log", e.getMessage());
    }
    guard.close();
    follower.close();
    state.spool().close();
    log.close();
  }

  private static RecordLog openLog(Disk directory, long maxBytes) throws IOException {
    return RecordLog.open(directory, Math.min(MAX_SEGMENT_BYTES, maxBytes / 16));
  }

  private int apply() {
    long now = parts.clock().millis();
    int work = 0;
    budget.measure(log.end(), follower.position(), checkpoints.nextBytes(), now);
    if (applying.mayTry(now)) {
      try {
        work = recovery == null ? follow(now) : recover(recovery, now);
        applying.succeeded();
      } catch (IOException e) {
        applying.failed(e, now);
        checkpoints.freeWithoutWriting(now);
      }
    }
    if (started) {
      work += endpoint.answerProbes(peering, parts.clock());
      publish();
      lease.publish();
    } else {
      stats = NodeStats.starting(diskFailing());
    }
    return work;
  }

  private int recover(LogRecovery current, long nowMillis) throws IOException {
    if (current.step(nowMillis)) {
      guard.recovered();
      restores.begin(follower.position(), nowMillis);
      recovery = null;
      committer.propose(Commands.start(parts.randomId(), current.stoppedMillis()));
      committer.propose(Commands.ring(ring.addresses(), options.index()));
      if (!state.settings().areCurrent()) {
        committer.propose(Commands.settings(state.settings()));
      }
      if (current.lostSomething()) {
        committer.propose(Commands.distrustHistory());
      }
    }
    return 1;
  }

  private int follow(long nowMillis) throws IOException {
    boolean stopAsked = stopping;
    boolean worked = follower.advance(committer.durableEnd());
    peering.holdSinkBack();
    lease.show();
    if (follower.takeGap() >= 0 || parts.cold().lostRows()) {
      committer.propose(Commands.distrustHistory());
    }
    if (committer.proposalsAreBefore(follower.position())) {
      started = true;
      boolean proposed = decide(parts.clock().millis());
      worked |= proposed;
      if (stopAsked && !proposed) {
        remaining = findRemaining();
      }
    }
    checkpoints.step(follower.position(), nowMillis);
    return worked ? 1 : 0;
  }

  private boolean decide(long nowMillis) throws IOException {
    List<String> addresses = ring.addresses();
    if (!addresses.equals(state.ownership().ring())) {
      LOG.info("The ring now has {} aggregators", addresses.size());
      committer.propose(Commands.ring(addresses, options.index()));
      return true;
    }
    if (!limits.equals(state.limits())) {
      committer.propose(Commands.limits(limits));
      return true;
    }
    if (outages.step(nowMillis)) {
      return true;
    }
    if (!restores.isSettled(follower.position(), nowMillis)) {
      return false;
    }
    if (peering.rosterKeeper().step(nowMillis)) {
      return true;
    }
    boolean proposed = false;
    for (Duty duty : duties) {
      proposed |= duty.step(nowMillis);
    }
    return proposed;
  }

  private boolean diskFailing() {
    return budget.isShort() || committer.failing() || applying.failing() || checkpoints.failing();
  }

  private Remaining findRemaining() {
    boolean holds = !state.ownership().held().isEmpty() || state.spool().index().size() > 0;
    if (follower.position() < committer.durableEnd()
        || state.hasOverflow()
        || (isOffRing() && holds)) {
      return Remaining.WORK;
    }
    return peering.hasUndelivered() ? Remaining.QUEUE : Remaining.NOTHING;
  }

  private void publish() {
    Ownership ownership = state.ownership();
    Spool spool = state.spool();
    SlotSet admitted = SlotSet.ALL;
    if (spool.bytes() >= budget.maxHintBytes() || spool.index().size() >= MAX_SPOOL_ENTRIES) {
      admitted = state.catchingUp() || state.awaitsClosing() ? SlotSet.NONE : ownership.active();
    }
    boolean full = parts.engine().limitReport().memoryBytes() > state.limits().memoryBytes();
    endpoint.show(new ClusterEndpoint.View(ownership.ring().size(), admitted, full));
    stats =
        new NodeStats(
            ownership.ring().size(),
            ownership.active().size(),
            ownership.missing().size(),
            ownership.held().minus(ownership.wanted()).size(),
            state.catchingUp() || state.awaitsClosing(),
            log.end() - log.start(),
            committer.durableEnd() - follower.position(),
            spool.bytes(),
            state.rememberedRequests(),
            state.duplicateShares(),
            checkpointer.count(),
            state.arrivals().gates().size(),
            diskFailing());
  }
}
