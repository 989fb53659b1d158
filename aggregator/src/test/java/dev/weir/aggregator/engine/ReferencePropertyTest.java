package dev.weir.aggregator.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.rig.Cluster;
import dev.weir.aggregator.engine.rig.Shares;
import dev.weir.aggregator.engine.rig.Text;
import dev.weir.common.limits.SeriesLimits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class ReferencePropertyTest {
  private static final int PODS = 14;

  @Property(tries = 30, seed = "1", shrinking = ShrinkingMode.OFF)
  void theEngineWritesWhatThePlainReferenceDoes(@ForAll long seed) {
    var run = new Run(seed);

    for (int step = 0; step < 500; step++) {
      run.step();
    }
    run.pass(120_000);

    assertThat(run.reference.written).hasSizeGreaterThan(10);
    assertThat(run.cluster.store.values()).isEqualTo(run.reference.written);
  }

  /** Pods that restart, pause, resend and have bad clocks. */
  private static final class Run {
    final Reference reference = new Reference();
    final Cluster cluster;
    private final Random random;
    private final Shares shares = new Shares();
    private final long[] born = new long[PODS];
    private final Map<String, Reference.Point> newest = new HashMap<>();
    private final List<Reference.Point> sent = new ArrayList<>();
    private long now = 1_000;

    Run(long seed) {
      random = new Random(seed);
      cluster = new Cluster(seed + 1, SeriesLimits.NONE);
      Arrays.setAll(born, pod -> random.nextBoolean() ? -86_400_000 : 1);
    }

    void step() {
      int pause = random.nextInt(300);
      // Rows are timed to the second, so no two points of a series are nearly forget_after apart.
      pass(
          pause == 0
              ? 4_000_000
              : pause < 3 ? 200_000 : pause < 100 ? random.nextInt(16) * 100 : 0);
      cluster.disturb(Text.EPOCH_MILLIS + now);
      int pod = random.nextInt(PODS);
      if (random.nextInt(25) == 0) {
        born[pod] = now - 1;
        newest.values().removeIf(point -> point.pod().equals("p" + pod));
      }
      boolean resend = random.nextInt(6) == 0 && !sent.isEmpty();
      int back = 1 + random.nextInt(Math.min(30, sent.size()) + 1);
      Reference.Point point = resend ? sent.get(Math.max(0, sent.size() - back)) : next(pod);
      sent.add(point);
      if (random.nextInt(10) > 0) {
        deliver(point);
      }
    }

    void pass(long millis) {
      for (long end = now + millis; now < end; ) {
        now = Math.min(end, now + 10_000);
        reference.closeWindows(now);
        cluster.closeWindows(Text.EPOCH_MILLIS + now);
      }
    }

    private Reference.Point next(int pod) {
      String output =
          "" + "ccdgh".charAt(random.nextInt(5)) + random.nextInt(random.nextInt(3) + 1);
      Reference.Point before = newest.get(output + "p" + pod);
      long time = now + (random.nextInt(5) == 0 ? random.nextInt(30) * 1000 - 20_000 : 0);
      List<Double> values = new ArrayList<>();
      for (int i = 0; i < (output.startsWith("h") ? 3 : 1); i++) {
        double base = before == null ? random.nextInt(2) * 990 : before.values().get(i);
        values.add(base + random.nextInt(80) / 4.0);
      }
      Long start = born[pod];
      if (pod % 3 == 0) {
        start = null;
      } else if (pod % 3 == 1) {
        start = before == null ? (Long) Math.min(now, time) : before.start();
      }
      if (!output.startsWith("d")) {
        time = Math.min(now, start == null ? time : Math.max(time, start));
      }
      var point = new Reference.Point(output, "p" + pod, start, time, values);
      newest.put(point.series(), point);
      return point;
    }

    private void deliver(Reference.Point point) {
      long podBorn = born[Integer.parseInt(point.pod().substring(1))];
      Map<String, String> row = new HashMap<>();
      row.put("series", point.output() + "{pod=" + point.pod() + "}");
      row.put("sender", point.pod());
      row.put("born", seconds(podBorn));
      row.put("stamp", seconds(point.time()));
      if (point.start() != null) {
        row.put("start", seconds(point.start()));
      }
      reference.hear(point.pod(), podBorn, now);
      String value = Text.number(point.values().get(0));
      switch (point.output().charAt(0)) {
        case 'd' -> {
          row.put("delta", value);
          reference.delta(point, now);
        }
        case 'g' -> {
          row.put("gauge", value);
          reference.gauge(point, now);
        }
        case 'h' -> {
          row.put("buckets", "1:%s 2:%s inf:%s".formatted(point.values().toArray()));
          reference.cumulative(point, now);
        }
        default -> {
          row.put("total", value);
          reference.cumulative(point, now);
        }
      }
      cluster.fold(shares.of(row, "", Text.EPOCH_MILLIS + now), Text.EPOCH_MILLIS + now);
    }

    private static String seconds(long millis) {
      return millis / 1000.0 + "s";
    }
  }
}
