package dev.weir.router.lines;

import static dev.weir.router.lines.LineRig.START_MILLIS;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.drop.DropReason;
import dev.weir.router.graphite.GraphiteFormat;
import dev.weir.router.lines.FakeForwarder.Attempt;
import dev.weir.router.net.Waiting;
import dev.weir.router.statsd.StatsdFormat;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LinePipelineTest {
  private final LineRig rig = new LineRig(StatsdFormat::new, "");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {}                       | 1000
          {flush_delay: 2s}        | 500
          {interval: 1s}           | 125
          rules: [{interval: 2s}]  | 250
          """)
  void countsAreHeldForASecondOrAQuarterOfTheFlushDelay(String config, long holdMillis) {
    LineRig held = new LineRig(StatsdFormat::new, config);

    held.send("hits:1|c").pass(holdMillis - 1).send("hits:2|c");
    assertThat(held.forwarder.attempts()).isEmpty();

    assertThat(held.pass(1).forwarder.samples()).hasSize(1);
    assertThat(held.forwarder.total("hits{}")).isEqualTo(3);
  }

  @Test
  void noBatchSpansTheBorderOfAWindow() {
    rig.pass(59_999).send("hits:1|c").pass(1).send("hits:2|c");

    assertThat(rig.written()).containsExactly("hits{}=1", "hits{}=2");
    long borderNanos = (START_MILLIS + 60_000) * 1_000_000;
    assertThat(rig.forwarder.samples().get(0).timeNanos()).isLessThan(borderNanos);
    assertThat(rig.forwarder.samples().get(1).timeNanos()).isGreaterThan(borderNanos);
  }

  @Test
  void aRefusedBatchIsResentUnderItsIdAheadOfLaterOnes() {
    rig.forwarder.accepting = false;
    rig.send("hits:1|c").pass(1000).send("hits:2|c").pass(1000).pass(Outbox.RETRY_MILLIS);
    long id = rig.forwarder.attempts().get(0).requestId();
    assertThat(rig.forwarder.attempts())
        .hasSizeGreaterThan(1)
        .extracting(Attempt::requestId)
        .containsOnly(id);

    rig.forwarder.accepting = true;

    assertThat(rig.written()).containsExactly("hits{}=1", "hits{}=2");
    assertThat(rig.forwarder.attempts().stream().filter(Attempt::accepted).map(Attempt::requestId))
        .startsWith(id)
        .doesNotHaveDuplicates()
        .doesNotContain(0L);
    assertThat(rig.pipeline.unacknowledgedBytes()).isZero();
  }

  @Test
  void anOutageFillsBoundedMemoryAndLosesNothingThatWasTaken() {
    rig.forwarder.accepting = false;
    ByteBuffer packet =
        ByteBuffer.wrap(Text.of("hits:1|c|#pod:" + "x".repeat(1000) + "\n".repeat(9000)));
    int taken = 0;
    while (rig.pipeline.inbox().offer(packet)) {
      assertThat(++taken).isLessThan(10_000);
      rig.pass(1000);
    }

    rig.forwarder.accepting = true;
    rig.pass(1000).pass(1000);

    assertThat(rig.forwarder.total("hits{}")).isEqualTo(taken);
  }

  @Test
  void aFloodOfSeriesEndsTheBatchEarlyEvenIfTheyAreDropped() {
    LineRig flooded =
        new LineRig(StatsdFormat::new, "rules: [{match: '__name__:junk', action: drop}]");

    flooded.send("hits:1|c");
    flooded.send(
        IntStream.range(0, 100_000)
            .mapToObj(n -> "junk:1|c|#n:" + n)
            .collect(Collectors.joining("\n")));

    assertThat(flooded.forwarder.total("hits{}")).isEqualTo(1);
  }

  @Test
  void aClockSetBackHoldsNothingUp() {
    rig.send("hits:1|c").pass(-3_600_000);

    assertThat(rig.forwarder.total("hits{}")).isEqualTo(1);
  }

  @Test
  void aReloadAppliesFromTheNextBatch() {
    rig.send("hits:1|c|#k:a.b");
    rig.routing.reload(ConfigLoader.parse("statsd: {prefix: qa, value_characters: {'.': _}}"));
    rig.pass(1000).send("hits:2|c|#k:a.b");

    assertThat(rig.written()).containsExactly("hits{k=a.b}=1", "qa_hits{k=a_b}=2");
  }

  @Test
  void stoppingDeliversTheOpenBatch() throws Exception {
    rig.pipeline.start("parser");
    rig.pipeline.inbox().offer(ByteBuffer.wrap(Text.of("hits:4|c")));

    rig.pipeline.stop(Waiting.PATIENCE);

    assertThat(rig.forwarder.total("hits{}")).isEqualTo(4);
  }

  @Test
  void whatAStopCannotDeliverIsCounted() throws Exception {
    rig.forwarder.accepting = false;
    rig.pipeline.start("parser");
    rig.pipeline.inbox().offer(ByteBuffer.wrap(Text.of("a:1|c\nb:1|c")));

    rig.pipeline.stop(Duration.ofMillis(50));

    assertThat(rig.drops.total(DropReason.OVERLOADED)).isEqualTo(2);
  }

  @Test
  void statsdAllocatesNothingPerLine() {
    LineRig mapped =
        new LineRig(StatsdFormat::new, "statsd: {mappings: [{match: 'a.*', labels: {k: $1}}]}");
    String lines =
        "a.hits:1|c|@0.5|#pod:N,env:x\nlag,pod=N:1.5:2e3|ms\nq:-N|g|#pod:N|c:ci-N\nu:N|s\n_sc|up|0|#n:N\njunk N\n";

    assertThat(bytesPerLine(mapped, lines)).isLessThan(0.25);
  }

  @Test
  void graphiteAllocatesNothingPerLine() {
    assertThat(bytesPerLine(new LineRig(GraphiteFormat::new, ""), "a.hN.load;dc=x 0.5 -1\n"))
        .isLessThan(0.25);
  }

  /**
   * A batch takes a few small objects of its own; an object for each line would give 16 or more.
   */
  private static double bytesPerLine(LineRig rig, String lines) {
    rig.forwarder.recording = false;
    ByteBuffer packet =
        ByteBuffer.wrap(
            Text.of(
                IntStream.range(0, 5000)
                    .mapToObj(n -> lines.replace("N", "" + n % 1000))
                    .collect(Collectors.joining())));
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    double least = Double.MAX_VALUE;
    for (int round = 0; round < 12; round++) {
      long linesBefore = rig.pipeline.lines();
      long before = threads.getCurrentThreadAllocatedBytes();
      rig.pipeline.inbox().offer(packet);
      rig.pass(0).pass(1000);
      long allocated = threads.getCurrentThreadAllocatedBytes() - before;
      least = Math.min(least, (double) allocated / (rig.pipeline.lines() - linesBefore));
    }
    return least;
  }
}
