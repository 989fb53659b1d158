package dev.weir.router.remotewrite;

import static dev.weir.router.remotewrite.Version.V1;
import static dev.weir.router.remotewrite.Version.V2;
import static dev.weir.router.remotewrite.WriteRig.sample;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.weir.proto.remotewrite.v1.TimeSeries;
import dev.weir.proto.remotewrite.v1.WriteRequest;
import dev.weir.router.route.Written;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** 1.0 takes a short cut where a series begins like the last. 2.0 has none, and must agree. */
class RepeatedHeadsTest {
  private static final List<String> NAMES = List.of("a_total", "a_totals", "b", "b_count");
  private static final List<String> HEADS =
      List.of("", "job=j", "instance=1,job=j", "instance=2,job=j", "code=1,job=j", "job=j,job=k");
  private static final List<String> TAILS =
      List.of(
          "",
          "code=1",
          "le=1",
          "le=2,pod=p",
          "pod=",
          "pod=p,pod=q",
          "quantile=0.5",
          "instance=3",
          "job=j",
          "long=" + "x".repeat(119),
          "long=" + "x".repeat(120));
  private static final List<String> DATA =
      List.of(
          "",
          sample(0),
          sample(1) + sample(2),
          sample(-1),
          " samples {value: 1 timestamp: -1}",
          " histograms {count_int: 1 zero_count_int: 1 timestamp: 5}",
          sample(1) + " exemplars {value: 1 timestamp: 5}");

  @Test
  void bothVersionsRouteAnyRunOfSeriesAlike() {
    WriteRig first = new WriteRig("");
    WriteRig second = new WriteRig("");
    for (int seed = 0; seed < 100; seed++) {
      String[] series = runs(new Random(seed));

      Written inFirst = first.send(V1, series);
      Written inSecond = second.send(V2, series);

      assertThat(inFirst.lines()).as("seed %d", seed).isNotEmpty().isEqualTo(inSecond.lines());
      assertThat(hashes(inFirst)).as("seed %d", seed).isEqualTo(hashes(inSecond));
      assertThat(first.receipt).as("seed %d", seed).isEqualTo(second.receipt);
    }
  }

  @Test
  void aSampleAmongTheLabelsIsNotTakenForPartOfAHead() throws IOException {
    TimeSeries early = series("a_total{}" + sample(1));
    TimeSeries late = series("x{job=j}" + sample(2)).toBuilder().removeLabels(0).build();
    byte[] both = early.toByteString().concat(late.toByteString()).toByteArray();
    byte[] body = new byte[2 * (2 + both.length)];
    for (int at = 0; at < body.length; at += 2 + both.length) {
      body[at] = 0x0a;
      body[at + 1] = (byte) both.length;
      System.arraycopy(both, 0, body, at + 2, both.length);
    }

    assertThat(new WriteRig("").send(V1, body).lines())
        .containsExactly(
            "a_total{job=j} 1", "a_total{job=j} 2", "a_total{job=j} 1", "a_total{job=j} 2");
  }

  @Test
  void aTailPastTheLimitIsRejectedWithoutBeingCopied() {
    String tail = (",k=" + "x".repeat(1024)).repeat(16 << 10);
    byte[] body =
        WriteRig.encode(V1, "a_total{job=j}" + sample(1), "a_total{job=j" + tail + "}" + sample(2));
    WriteRig rig = new WriteRig("");
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    long before = threads.getCurrentThreadAllocatedBytes();
    Written written = rig.send(V1, body);

    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(tail.length());
    assertThat(written.lines()).containsExactly("a_total{job=j} 1");
    assertThat(rig.receipt.rejected()).isEqualTo(1);
  }

  private static TimeSeries series(String text) throws IOException {
    return WriteRequest.parseFrom(WriteRig.encode(V1, text)).getTimeseries(0);
  }

  private static String[] runs(Random random) {
    String[] series = new String[100];
    String head = "";
    for (int i = 0; i < series.length; i++) {
      if (i == 0 || random.nextInt(6) == 0) {
        head = pick(NAMES, random) + "{" + pick(HEADS, random);
      }
      String data = random.nextInt(4) == 0 ? pick(DATA, random) : sample(i);
      series[i] = head + "," + pick(TAILS, random) + "}" + data;
    }
    return series;
  }

  private static String pick(List<String> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static List<Long> hashes(Written written) {
    return written.samples().stream().map(Written.Sample::series).toList();
  }
}
