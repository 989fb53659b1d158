package dev.weir.cli.formats;

import dev.weir.aggregator.cold.ChronicleColdStore;
import dev.weir.aggregator.disk.FileDisk;
import dev.weir.aggregator.engine.EngineOptions;
import dev.weir.aggregator.engine.ShardedEngine;
import dev.weir.aggregator.engine.rig.Shares;
import dev.weir.aggregator.node.Node;
import dev.weir.aggregator.node.NodeOptions;
import dev.weir.aggregator.write.RemoteWriter;
import dev.weir.aggregator.write.send.Destination;
import dev.weir.aggregator.write.send.StoreClient;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Reply;
import dev.weir.common.cluster.Transport;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.Frame;
import dev.weir.common.limits.SeriesLimits;
import dev.weir.common.ring.Ring;
import dev.weir.common.time.FakeClock;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** One aggregator with real files and a fake clock. Closing it is a crash. */
final class Aggregator implements AutoCloseable {
  private static final long ANY = SeriesLimits.UNLIMITED;
  private static final Reply MUST_SUCCEED =
      new Reply() {
        @Override
        public void succeeded(byte[] answer) {}

        @Override
        public void failed(String reason) {
          throw new AssertionError(reason);
        }
      };

  final ChronicleColdStore cold;
  private final FakeClock clock;
  private final FileDisk disk;
  private final RemoteWriter writer;
  private final Node node;

  Aggregator(Path dataDir, long nowMillis, StoreClient store) throws IOException {
    clock = new FakeClock(nowMillis);
    var drops = new Drops(clock);
    var options = EngineOptions.of(1, Duration.ofSeconds(30));
    disk = FileDisk.open(dataDir);
    cold = ChronicleColdStore.open(dataDir, options.forgetAfter());
    var destination = new Destination("store", false, 100, 1 << 30, 1);
    writer = RemoteWriter.open(disk, List.of(destination), unused -> store, clock, drops, 1);
    var engine = new ShardedEngine(options, cold, drops);
    Transport noPeers = (address, message, length, timeout, reply) -> reply.failed("no peers");
    node =
        new Node(
            new NodeOptions(0, 20_000, 1 << 30, 1 << 30, 60_000),
            new Node.Parts(disk, engine, cold, writer, noPeers, clock, drops, 1),
            new Ring(List.of("only:1")),
            new SeriesLimits(1, ANY, List.of(), List.of(), ANY));
    runSeconds(2);
  }

  /** Sends one sample, given as {@link Shares#of} takes it. */
  void send(Map<String, String> row) {
    var message = new ByteWriter();
    MessageKind.SAMPLES.begin(message);
    int at = Frame.begin(1, 0, message);
    message.put(new Shares().of(row, "", clock.millis()));
    Frame.finish(at, message);
    node.endpoint().handle(message.array(), 0, message.size(), MUST_SUCCEED);
    runUntilIdle();
  }

  void runSeconds(int seconds) {
    for (int step = 0; step < 4 * seconds; step++) {
      runUntilIdle();
      clock.advance(250);
    }
    runUntilIdle();
  }

  @Override
  public void close() throws IOException {
    cold.close();
    disk.close();
  }

  private void runUntilIdle() {
    int work = 1;
    while (work > 0) {
      work = node.intake().doWork() + node.applier().doWork() + writer.doWork();
    }
  }
}
