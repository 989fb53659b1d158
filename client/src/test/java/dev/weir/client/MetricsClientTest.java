package dev.weir.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.weir.client.export.Exporter;
import dev.weir.client.export.Flush;
import dev.weir.client.export.PrometheusExporter;
import dev.weir.client.export.Value;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class MetricsClientTest {
  private static final Metric<Counter> HITS = Metric.count(List.of("hits"), "", List.of());
  private static final Metric<Gauge> DEPTH = Metric.gauge(List.of("depth"), "", List.of());
  private static final Metric<Histogram> LAG = Metric.histogram(List.of("wait"), "", List.of());

  private final List<String> problems = new CopyOnWriteArrayList<>();
  private final BlockingQueue<Flush> flushes = new LinkedBlockingQueue<>();
  private final MetricsClient.Builder builder =
      MetricsClient.builder()
          .flushInterval(Duration.ofDays(1))
          .timeout(Duration.ofMinutes(1))
          .onProblem(problems::add);

  @Test
  void whatCameBeforeInitIsKeptAndBoundSeriesTakeUpTheSettings() {
    RecordedMetrics.start().close();
    HITS.bind().record(2);
    Histogram lag = LAG.bind();
    var prometheus = PrometheusExporter.builder().bucketBoundaries(0.1).build();

    try (var client = builder.exporter(prometheus).maxBuckets(2).init()) {
      lag.record(0.1);
      lag.record(0.1000001);
      lag.record(1000);
    }

    assertThat(prometheus.text()).contains("hits_total 2\n", "wait_bucket{le=\"0.1\"} 1\n");
  }

  @Test
  void processHasOneClientAtATime() {
    builder.exporter(flushes::add).init();
    assertThatIllegalStateException().isThrownBy(builder::init);
    assertThat(builder.tryInit()).isEmpty();

    MetricsClient.shutdown();

    assertThat(flushes).hasSize(1);
    builder.tryInit().orElseThrow().close();
  }

  @Test
  void testsReadOnlyTheirOwn() {
    HITS.bind().record(100);
    DEPTH.bind().record(100);
    try (var process = RecordedMetrics.start();
        var own = RecordedMetrics.isolated()) {
      HITS.bind().record(2);
      assertThat(process.count(HITS.bind())).isEqualTo(2);
      HITS.bind().record();
      LAG.bind().record(0.25);
      HITS.bindIn(own.client()).record(7);
      DEPTH.bindIn(own.client()).record(1.5);

      assertThat(process.count(HITS.bind())).isEqualTo(3);
      assertThat(process.gauge(DEPTH.bind())).isNaN();
      assertThat(process.histogram(LAG.bind()).sum()).isEqualTo(0.25);
      assertThat(own.count(HITS.bind())).isEqualTo(7);
      assertThat(own.gauge(DEPTH.bind())).isEqualTo(1.5);
    }
  }

  @Test
  void flushesComeAtTheIntervalAndNeverShareATime() throws Exception {
    try (var client = builder.exporter(flushes::add).flushInterval(Duration.ofMillis(1)).build()) {
      Flush first = flushes.take();
      Flush second = flushes.take();

      assertThat(second.start()).isEqualTo(first.end()).isBefore(second.end());
    }
  }

  @Test
  void stuckExporterHoldsUpNoOtherAndThenGetsEverything() throws Exception {
    var release = new CountDownLatch(1);
    var late = new CopyOnWriteArrayList<Flush>();
    Exporter stuck =
        flush -> {
          release.await();
          late.add(flush);
        };
    try (var client =
        builder
            .exporter(stuck)
            .exporter(flushes::add)
            .flushInterval(Duration.ofMillis(1))
            .build()) {
      for (int i = 0; i < 20; i++) {
        HITS.bindIn(client).record();
        flushes.take();
      }
      release.countDown();
    }

    assertThat(late.stream().reduce(Flush::plus).orElseThrow().points().get(0).value())
        .isEqualTo(new Value.Count(20));
    assertThat(problems).isEmpty();
  }

  @Test
  void failingExporterIsReportedAndCalledAgain() {
    Exporter failing =
        flush -> {
          throw new AssertionError("broken");
        };
    try (var client = builder.exporter(failing).build()) {
      assertThat(client.flush()).isFalse();
    }

    assertThat(problems).hasSize(2).allMatch(problem -> problem.endsWith("broken"));
  }

  @Test
  void closeGivesUpOnAnExporterThatHangsAndSaysSo() {
    builder
        .exporter(flush -> new CountDownLatch(1).await())
        .timeout(Duration.ofMillis(20))
        .build()
        .close();

    assertThat(problems).singleElement().asString().contains("still busy at shutdown");
  }

  @Test
  void interruptedThreadStillGetsItsLastFlush() {
    MetricsClient client = builder.exporter(flushes::add).build();
    Thread.currentThread().interrupt();
    client.close();

    assertThat(Thread.interrupted()).isTrue();
    assertThat(flushes).hasSize(1);
  }

  @Test
  void sigtermBringsALastFlush() throws Exception {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process child =
        new ProcessBuilder(
                java, "-cp", System.getProperty("java.class.path"), Child.class.getName())
            .start();
    try (var output = child.inputReader()) {
      assertThat(output.readLine()).isEqualTo("recorded");
      child.toHandle().destroy();

      assertThat(output.readLine()).isEqualTo("Count[increase=5]");
    } finally {
      child.destroyForcibly();
    }
  }

  @Test
  void settingsOutOfRangeAreRefused() {
    assertThatIllegalArgumentException().isThrownBy(() -> builder.flushInterval(Duration.ZERO));
    assertThatIllegalArgumentException().isThrownBy(() -> builder.initialError(Double.NaN));
    assertThatIllegalArgumentException().isThrownBy(() -> builder.maxBuckets(1));
    assertThatIllegalArgumentException().isThrownBy(() -> builder.maxCombinations(0));
  }

  static final class Child {
    public static void main(String[] args) throws InterruptedException {
      MetricsClient.builder()
          .exporter(flush -> System.out.println(flush.points().get(0).value()))
          .flushInterval(Duration.ofDays(1))
          .init();
      Metric.count(List.of("hits"), "", List.of()).bind().record(5);
      System.out.println("recorded");
      Thread.sleep(120_000);
    }
  }
}
