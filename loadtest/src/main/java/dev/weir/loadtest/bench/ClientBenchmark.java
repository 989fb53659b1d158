package dev.weir.loadtest.bench;

import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Threads;
import org.openjdk.jmh.annotations.Warmup;

/** The cost of recording one value, in the typed client and in three other libraries. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 4, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Fork(1)
@SuppressWarnings("NullAway.Init") // JMH sets the parameter, then calls setUp
public abstract class ClientBenchmark {
  @Param public ClientLibrary library;

  private ClientLibrary.Instruments instruments;

  /** One thread records. */
  @Threads(1)
  public static class OneThread extends ClientBenchmark {}

  /** Two threads record in the same series. */
  @Threads(2)
  public static class TwoThreads extends ClientBenchmark {}

  /** A thread's place in the combinations, and in latencies that are log-normal around 50 ms. */
  @State(Scope.Thread)
  public static class Requests {
    private final double[] latencies = new double[1024];
    private int combination;
    private int latency;

    @Setup
    public void setUp() {
      var random = new SplittableRandom(1);
      for (int i = 0; i < latencies.length; i++) {
        latencies[i] = 0.05 * Math.exp(random.nextGaussian());
      }
    }

    int nextCombination() {
      combination = combination == ClientLibrary.COMBINATIONS - 1 ? 0 : combination + 1;
      return combination;
    }

    double nextLatency() {
      return latencies[latency++ & (latencies.length - 1)];
    }
  }

  @Setup
  public void setUp() {
    instruments = library.open();
  }

  @TearDown
  public void tearDown() {
    instruments.close();
  }

  @Benchmark
  public void countBound() {
    instruments.countBound();
  }

  @Benchmark
  public void countRotating(Requests requests) {
    instruments.count(requests.nextCombination());
  }

  @Benchmark
  public void histogramBound(Requests requests) {
    instruments.observeBound(requests.nextLatency());
  }

  @Benchmark
  public void histogramRotating(Requests requests) {
    instruments.observe(requests.nextCombination(), requests.nextLatency());
  }
}
