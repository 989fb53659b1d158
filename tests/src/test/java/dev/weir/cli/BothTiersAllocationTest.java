package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.weir.aggregator.disk.FileDisk;
import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.engine.EngineOptions;
import dev.weir.aggregator.engine.MemoryColdStore;
import dev.weir.aggregator.engine.ShardedEngine;
import dev.weir.aggregator.node.Node;
import dev.weir.aggregator.node.NodeOptions;
import dev.weir.aggregator.write.RemoteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.cluster.LocalTransport;
import dev.weir.common.cluster.Transport;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.limits.SeriesLimits;
import dev.weir.common.ring.Ring;
import dev.weir.common.time.FakeClock;
import dev.weir.router.forward.Forwarder;
import dev.weir.router.forward.FrameForwarder;
import dev.weir.router.otlp.OtlpDecoder;
import dev.weir.router.route.Routing;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.metrics.v1.AggregationTemporality;
import io.opentelemetry.proto.metrics.v1.Sum;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Takes requests from their bytes, through the forwarder and a real log, into the engine. */
class BothTiersAllocationTest {
  private static final Ring RING = new Ring(List.of("only:1"));
  private static final long START_MILLIS = Instant.parse("2027-01-01T00:00:01Z").toEpochMilli();
  private static final int POINTS_PER_METRIC = 50;
  private static final int ROUNDS = 8;
  private static final Forwarder.Outcome MUST_SUCCEED =
      new Forwarder.Outcome() {
        @Override
        public void accepted() {}

        @Override
        public void refused(String reason) {
          throw new AssertionError(reason);
        }
      };

  private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private final FakeClock clock = new FakeClock(START_MILLIS);
  private final Drops drops = new Drops(clock);
  private final OtlpDecoder decoder =
      new OtlpDecoder(new Routing(ConfigLoader.parse(""), clock, drops));
  private final RequestWriter writer = new RequestWriter();
  private final Engine engine =
      new ShardedEngine(
          EngineOptions.of(2, Duration.ofMinutes(10)), new MemoryColdStore(), drops, Runnable::run);

  private FileDisk disk;
  private Node node;
  private Forwarder forwarder;

  @BeforeEach
  void start(@TempDir Path dataDir) throws IOException {
    disk = FileDisk.open(dataDir);
    RemoteWriter noStores = RemoteWriter.open(disk, List.of(), unused -> null, clock, drops, 1);
    Transport noPeers = (address, message, length, timeout, reply) -> reply.failed("no peers");
    node =
        new Node(
            new NodeOptions(0, 60_000, 1 << 30, 1 << 30, 60_000),
            new Node.Parts(disk, engine, new MemoryColdStore(), noStores, noPeers, clock, drops, 1),
            RING,
            SeriesLimits.NONE);
    forwarder = new FrameForwarder(RING, new LocalTransport(node.endpoint()), clock);
    for (int step = 0; step < 20; step++) {
      clock.advance(250);
      runUntilIdle();
    }
  }

  @AfterEach
  void stop() throws IOException {
    disk.close();
  }

  @ParameterizedTest
  @EnumSource(names = {"AGGREGATION_TEMPORALITY_CUMULATIVE", "AGGREGATION_TEMPORALITY_DELTA"})
  void aLargeRequestAllocatesNoMoreThanASmallOne(AggregationTemporality temporality) {
    long forSmall = leastBytesForARequest(1, temporality);
    long forLarge = leastBytesForARequest(201, temporality);

    assertThat(engine.stats().samples()).isEqualTo(ROUNDS * 202L * POINTS_PER_METRIC);
    // One object for each of the 200 further metrics would be more, let alone for each sample.
    assertThat(forLarge - forSmall).isLessThan(200 * 16);
  }

  private long leastBytesForARequest(int metrics, AggregationTemporality temporality) {
    long least = Long.MAX_VALUE;
    for (int round = 0; round < ROUNDS; round++) {
      clock.advance(1);
      byte[] request = request(metrics, temporality);
      long before = threads.getCurrentThreadAllocatedBytes();
      decoder.decode(request, 0, request.length, Bytes.EMPTY, RING, writer);
      forwarder.forward(writer, MUST_SUCCEED);
      runUntilIdle();
      least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
    }
    return least;
  }

  private void runUntilIdle() {
    int work = 1;
    while (work > 0) {
      work = node.intake().doWork() + node.applier().doWork();
    }
  }

  private byte[] request(int metrics, AggregationTemporality temporality) {
    Sum.Builder sum = Sum.newBuilder().setIsMonotonic(true).setAggregationTemporality(temporality);
    for (int point = 0; point < POINTS_PER_METRIC; point++) {
      AnyValue route = AnyValue.newBuilder().setStringValue("/items/" + point).build();
      sum.addDataPointsBuilder()
          .addAttributes(KeyValue.newBuilder().setKey("route").setValue(route))
          .setTimeUnixNano(TimeUnit.MILLISECONDS.toNanos(clock.millis()))
          .setAsInt(clock.millis() - START_MILLIS);
    }
    var request = ExportMetricsServiceRequest.newBuilder();
    var scope = request.addResourceMetricsBuilder().addScopeMetricsBuilder();
    for (int metric = 0; metric < metrics; metric++) {
      scope.addMetricsBuilder().setName("work_" + metric).setSum(sum);
    }
    return request.build().toByteArray();
  }
}
