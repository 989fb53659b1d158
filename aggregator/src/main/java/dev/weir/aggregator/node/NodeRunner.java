package dev.weir.aggregator.node;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.weir.aggregator.disk.Disk;
import dev.weir.aggregator.engine.ColdStore;
import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.flush.Sink;
import dev.weir.aggregator.lease.internal.TakeoverOptions;
import dev.weir.aggregator.lease.internal.TakeoverStats;
import dev.weir.common.cluster.Endpoint;
import dev.weir.common.cluster.Reply;
import dev.weir.common.cluster.Transport;
import dev.weir.common.drop.Drops;
import dev.weir.common.limits.SeriesLimits;
import dev.weir.common.ring.Ring;
import dev.weir.common.time.AgentThread;
import dev.weir.common.time.Clock;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a {@link Node} on two threads. */
public final class NodeRunner implements Endpoint {
  private static final Logger LOG = LoggerFactory.getLogger(NodeRunner.class);
  private static final Duration POLL = Duration.ofMillis(20);
  // Long enough for the receivers of a handover to hear that the queue is empty.
  private static final Duration LINGER = Duration.ofSeconds(1);

  private final Node node;
  private final Duration handoverTimeout;
  private final AgentThread committer;
  private final AgentThread applier;

  private NodeRunner(Node node, NodeOptions options) {
    this.node = node;
    this.handoverTimeout = Duration.ofMillis(options.handoverTimeoutMillis());
    this.committer = new AgentThread("weir-log", node.intake(), node::intakeIdleMillis);
    this.applier = new AgentThread("weir-apply", node.applier(), node::applierIdleMillis);
  }

  /** Loads the newest checkpoint and returns; {@link #ready} follows once the log is replayed. */
  public static NodeRunner start(
      NodeOptions options,
      Disk disk,
      Engine engine,
      ColdStore cold,
      Sink sink,
      Transport transport,
      Clock clock,
      Drops drops,
      Ring ring,
      SeriesLimits limits)
      throws IOException {
    long id = ThreadLocalRandom.current().nextLong() | 1;
    Node.Parts parts = new Node.Parts(disk, engine, cold, sink, transport, clock, drops, id);
    return start(options, parts, ring, limits, TakeoverOptions.NEVER);
  }

  /** As above, for an aggregator that may take over and be taken over. */
  public static NodeRunner start(
      NodeOptions options,
      Node.Parts parts,
      Ring ring,
      SeriesLimits limits,
      TakeoverOptions takeover)
      throws IOException {
    NodeRunner runner = new NodeRunner(new Node(options, parts, ring, limits, takeover), options);
    runner.node.wakers().set(runner.committer::wake, runner.applier::wake);
    runner.committer.start();
    runner.node.checkpoints().syncOn(task -> new Thread(task, "weir-checkpoint").start());
    runner.applier.start();
    return runner;
  }

  @Override
  public void handle(byte[] message, int offset, int length, Reply reply) {
    node.endpoint().handle(message, offset, length, reply);
  }

  public void ring(Ring ring) {
    node.ring(ring);
  }

  public void limits(SeriesLimits limits) {
    node.limits(limits);
  }

  public boolean ready() {
    return node.ready() && healthy();
  }

  /** False once either thread has ended, which only a restart mends. */
  public boolean healthy() {
    return committer.alive() && applier.alive();
  }

  public TakeoverStats takeoverStats() {
    return node.takeoverStats();
  }

  public NodeStats stats() {
    return node.stats();
  }

  /**
   * Stops taking samples, applies those it has, and takes a checkpoint; open windows go on after
   * the next start. Off the ring there will be none, so it first hands everything over and waits
   * for its queue to empty, with the handover timeout on top of {@code timeout}.
   */
  public void stop(Duration timeout) {
    node.beginStop();
    if (node.isOffRing()) {
      leave(timeout.plus(handoverTimeout));
    } else {
      await(() -> node.remaining() != Node.Remaining.WORK || node.stats().diskFailing(), timeout);
    }
    // A thread that died may have left a record half applied, which no checkpoint must keep.
    boolean consistent = healthy();
    applier.close();
    committer.close();
    if (consistent) {
      node.close();
    }
  }

  private void leave(Duration timeout) {
    LOG.info("This aggregator is off the ring; handing everything over before it stops");
    if (await(() -> node.remaining() == Node.Remaining.NOTHING, timeout)) {
      Uninterruptibles.sleepUninterruptibly(LINGER);
    } else {
      LOG.warn(
          "Stopping with {} slots, {} bytes of hints and perhaps queued samples left. Start this"
              + " aggregator again on the same data_dir to deliver them",
          node.stats().leavingSlots(),
          node.stats().hintBytes());
    }
  }

  private boolean await(BooleanSupplier condition, Duration timeout) {
    long started = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (!healthy() || System.nanoTime() - started > timeout.toNanos()) {
        return false;
      }
      Uninterruptibles.sleepUninterruptibly(POLL);
    }
    return true;
  }
}
