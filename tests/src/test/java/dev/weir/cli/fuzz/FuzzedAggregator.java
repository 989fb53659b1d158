package dev.weir.cli.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.disk.FakeDisk;
import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.engine.EngineOptions;
import dev.weir.aggregator.engine.MemoryColdStore;
import dev.weir.aggregator.engine.ShardedEngine;
import dev.weir.aggregator.node.Node;
import dev.weir.aggregator.node.NodeOptions;
import dev.weir.aggregator.write.RemoteWriter;
import dev.weir.aggregator.write.send.Destination;
import dev.weir.aggregator.write.send.StoreResponse;
import dev.weir.common.cluster.Reply;
import dev.weir.common.cluster.Transport;
import dev.weir.common.drop.Drops;
import dev.weir.common.limits.SeriesLimits;
import dev.weir.common.ring.Ring;
import dev.weir.common.time.FakeClock;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** A whole aggregator on a fake disk and clock, whose peers never answer. */
final class FuzzedAggregator {
  static final Ring ALONE = new Ring(List.of("a:1"));

  /** Half of the slots are missing for as long as the peer is silent. */
  static final Ring WITH_A_PEER = new Ring(List.of("a:1", "b:1"));

  private static final int MOST_STEPS = 10_000;
  private static final SeriesLimits LIMITS =
      new SeriesLimits(4, SeriesLimits.UNLIMITED, List.of(), List.of(), 64 << 20);
  private static final Reply IGNORED =
      new Reply() {
        @Override
        public void succeeded(byte[] answer) {}

        @Override
        public void failed(String reason) {}
      };

  final FakeDisk disk = new FakeDisk();
  final FakeClock clock = new FakeClock(Downstream.START_MILLIS);
  final Drops drops = new Drops(clock);
  Engine engine;
  Node node;
  boolean storeIsUp = true;

  private final MemoryColdStore cold = new MemoryColdStore();
  private final Ring ring;
  private RemoteWriter writer;

  FuzzedAggregator(Ring ring) {
    this.ring = ring;
  }

  /** Starts it, as after a kill if it was running. */
  FuzzedAggregator start() throws IOException {
    writer =
        RemoteWriter.open(
            disk,
            List.of(new Destination("store", false, 100, 1 << 20, 1)),
            unused ->
                (request, answer) -> answer.accept(StoreResponse.of(storeIsUp ? 204 : 503, "")),
            clock,
            drops,
            1);
    engine =
        new ShardedEngine(EngineOptions.of(2, Duration.ofSeconds(30)), cold, drops, Runnable::run);
    Transport silent = (address, message, length, timeout, reply) -> reply.failed("no answer");
    node =
        new Node(
            new NodeOptions(0, 15_000, 1 << 30, 1 << 30, 3_600_000),
            new Node.Parts(disk, engine, cold, writer, silent, clock, drops, clock.millis()),
            ring,
            LIMITS);
    run(5, 1_000);
    return this;
  }

  void receive(byte[] message) {
    node.endpoint().handle(message, 0, message.length, IGNORED);
    run(1, 0);
  }

  /** Long enough for windows to close, and for a checkpoint. */
  void runAWhile() {
    run(4, 5_000);
  }

  void assertWell() {
    assertThat(node.ready()).isTrue();
    assertThat(node.stats().diskFailing()).isFalse();
    assertThat(node.stats().lagBytes()).isZero();
  }

  /** A fault may end it a few times, as long as it then finds what to leave out. */
  void assertComesUp() throws IOException {
    for (int start = 1; ; start++) {
      try {
        start().runAWhile();
        assertWell();
        return;
      } catch (IOException | RuntimeException fault) {
        if (String.valueOf(fault.getMessage()).matches(".*(newer Weir|this Weir reads).*")) {
          return;
        } else if (start == 8) {
          throw fault;
        }
      }
    }
  }

  static byte[] read(FakeDisk directory, String name) throws IOException {
    byte[] bytes = new byte[(int) directory.open(name).size()];
    directory.open(name).read(0, bytes, 0, bytes.length);
    return bytes;
  }

  private void run(int times, long millis) {
    for (int i = 0; i < times; i++) {
      clock.advance(millis);
      int steps = 0;
      while (node.intake().doWork() + node.applier().doWork() + writer.doWork() > 0) {
        assertThat(++steps).as("steps without coming to rest").isLessThan(MOST_STEPS);
      }
    }
  }
}
