package dev.weir.loadtest.bench;

import static com.google.common.base.Preconditions.checkState;

import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.engine.EngineOptions;
import dev.weir.aggregator.engine.ShardedEngine;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.ShareReader;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.time.Clock;
import dev.weir.loadtest.traffic.Fleet;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** Folding one sample into a million series, on one shard. No window closes. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 3, time = 3)
@Measurement(iterations = 5, time = 3)
@Fork(1)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters, then calls setUp
public class EngineBenchmark {
  private static final int SERIES = 1_000_000;

  @Param({"COUNTERS", "NOTHING_TO_DROP", "HISTOGRAMS"})
  public Scenario scenario;

  private final InProcessRouter router = new InProcessRouter("interval: 1h\nstale_after: 2h\n");
  private final ByteWriter shares = new ByteWriter();
  private Fleet fleet;
  private Engine engine;
  private long folded;

  /** For JMH. */
  public EngineBenchmark() {}

  @Setup
  public void setUp() {
    fleet = scenario.fleet(SERIES);
    var options = EngineOptions.of(1, Duration.ofHours(2));
    engine = new ShardedEngine(options, new EmptyColdStore(), new Drops(Clock.SYSTEM));
    engine.begin(SlotSet.ALL, Clock.SYSTEM.millis());
  }

  /** Fresh points each time, since the engine passes over those that it has seen. */
  @Setup(Level.Invocation)
  public void routeNextRound() {
    shares.clear();
    for (int seat = 0; seat < fleet.shape().pods(); seat += InProcessRouter.PODS_PER_REQUEST) {
      router.route(fleet.request(seat, seat + InProcessRouter.PODS_PER_REQUEST), shares);
    }
    fleet.endRound();
  }

  @Benchmark
  @OperationsPerInvocation(SERIES)
  public void fold() {
    long nowMillis = Clock.SYSTEM.millis();
    for (int at = 0; at < shares.size(); at += ShareReader.length(shares.array(), at)) {
      engine.fold(shares.array(), at, SlotSet.ALL, nowMillis);
      engine.drain();
    }
    folded += SERIES;
  }

  @TearDown
  public void checkThatEverySampleWasFolded() {
    Engine.Stats stats = engine.stats();
    engine.close();
    checkState(stats.samples() == folded && stats.inputSeries() == SERIES, "%s", stats);
  }
}
