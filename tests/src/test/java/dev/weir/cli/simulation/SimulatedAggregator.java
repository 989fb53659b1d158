package dev.weir.cli.simulation;

import dev.weir.aggregator.disk.FakeDisk;
import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.engine.EngineOptions;
import dev.weir.aggregator.engine.MemoryColdStore;
import dev.weir.aggregator.engine.ShardedEngine;
import dev.weir.aggregator.flush.Sink;
import dev.weir.aggregator.lease.internal.TakeoverOptions;
import dev.weir.aggregator.node.Node;
import dev.weir.aggregator.node.NodeOptions;
import dev.weir.aggregator.write.RemoteWriter;
import dev.weir.aggregator.write.send.Destination;
import dev.weir.aggregator.write.send.StoreClient;
import dev.weir.aggregator.write.send.StoreResponse;
import dev.weir.common.cluster.Reply;
import dev.weir.common.cluster.Transport;
import dev.weir.common.cluster.internal.ProgressWitness;
import dev.weir.common.drop.Drops;
import dev.weir.common.limits.SeriesLimits;
import dev.weir.common.ring.Ring;
import dev.weir.common.time.Agent;
import dev.weir.common.time.Clock;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** The real node, engine and queue, on a fake disk. */
final class SimulatedAggregator extends SimulatedProcess {

  final FakeDisk disk = new FakeDisk();
  final MemoryColdStore cold = new MemoryColdStore();
  final Drops drops;
  // No random fault lasts an hour, so by default no slot is given up for lost.
  long handoverTimeoutMillis = 3_600_000;
  long maxHintBytes = 1 << 20;
  double powerLossRate = 0.6;
  Duration staleAfter = Duration.ofSeconds(20);
  long catchUpMillis;
  SeriesLimits limits = SeriesLimits.NONE;
  UnaryOperator<Engine> engineFaults = UnaryOperator.identity();
  UnaryOperator<Transport> transportFaults = UnaryOperator.identity();
  UnaryOperator<Sink> sinkFaults = UnaryOperator.identity();
  Supplier<TakeoverOptions> takeover = () -> TakeoverOptions.NEVER;

  Node node;
  Engine engine;
  final int index;
  private final Network network;
  private final SimulatedStore store;
  private RemoteWriter writer;
  private ProgressWitness witness;

  SimulatedAggregator(World world, int index, Ring ring, Network network, SimulatedStore store) {
    super(world, ring.address(index), ring);
    this.index = index;
    this.network = network;
    this.store = store;
    this.drops = new Drops(world.clock);
    network.attach(this);
  }

  /** Takes a snapshot of the volume, and returns what kills the process and puts that back. */
  Runnable snapshot() {
    FakeDisk files = new FakeDisk().copyFrom(disk);
    MemoryColdStore rows = new MemoryColdStore().copyFrom(cold);
    return () -> {
      stop();
      world.note(name + " is restored");
      disk.copyFrom(files);
      cold.copyFrom(rows);
    };
  }

  long queued() {
    return writer.stats().get(0).queuedSamples();
  }

  void receive(byte[] message, Reply reply) {
    execute(life(), () -> node.endpoint().handle(message, 0, message.length, reply));
  }

  @Override
  void boot() throws IOException {
    Clock clock = this::millis;
    int shards = world.between(1, 3);
    EngineOptions arithmetic = EngineOptions.of(shards, staleAfter);
    engine = engineFaults.apply(new ShardedEngine(arithmetic, cold, drops, Runnable::run));
    witness = new ProgressWitness(network.transportFor(this), clock);
    witness.watchPeers(ring, index);
    writer =
        RemoteWriter.open(
            disk,
            List.of(new Destination("store", false, 8, 1 << 30, 3)),
            unused -> storeClient(),
            world.clock,
            drops,
            world.random.nextLong());
    NodeOptions options =
        new NodeOptions(
            index,
            world.between(3_000, 15_000),
            1 << 20,
            maxHintBytes,
            handoverTimeoutMillis,
            catchUpMillis);
    long id = world.random.nextLong() | 1;
    node =
        new Node(
            options,
            new Node.Parts(
                disk,
                engine,
                cold,
                sinkFaults.apply(writer),
                transportFaults.apply(network.transportFor(this)),
                clock,
                drops,
                id),
            ring,
            limits,
            takeover.get());
  }

  private StoreClient storeClient() {
    StoreClient client = store.clientFor(this);
    return (request, onResponse) -> {
      if (network.isCut(name, SimulatedStore.NAME)) {
        onResponse.accept(StoreResponse.failed("no route to host"));
      } else {
        client.send(request, onResponse);
      }
    };
  }

  /** Each agent runs for a random while, as if on its own thread. */
  @Override
  void step() {
    for (Agent agent : List.of(node.intake(), node.applier(), writer, witness)) {
      int turns = world.between(0, 8);
      while (turns > 0 && agent.doWork() > 0) {
        turns--;
      }
    }
  }

  @Override
  void applyRing() {
    node.ring(ring);
    witness.watchPeers(ring, index);
  }

  @Override
  void died() {
    disk.crashAtChange(0);
    if (world.chance(powerLossRate)) {
      world.note(name + " loses power");
      disk.losePower(world.random);
      cold.losePower();
    }
  }
}
