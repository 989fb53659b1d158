package dev.weir.aggregator.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.rig.EngineRig;
import dev.weir.aggregator.engine.rig.Shares;
import dev.weir.aggregator.engine.rig.Text;
import dev.weir.aggregator.flush.Flush;
import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.time.FakeClock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** Numbers wait packed or in a queue, and go from one form to the other. No store may see that. */
class PassedNumbersPropertyTest {
  private static final String RULE = "aggregate=pass delay=2s";
  private static final long WINDOW_MILLIS = 5_000;

  private record Written(long timeMillis, long bits, long startMillis) {}

  private record Sent(String pod, Written sample) {}

  @Property(tries = 40, seed = "5", shrinking = ShrinkingMode.OFF)
  void everyBitArrivesAndARestartChangesNeitherThatNorTheMemoryCharged(@ForAll long seed) {
    var random = new Random(seed);
    var shares = new Shares();
    var expected = new TreeMap<Long, Sent>();
    var calmStore = new Recorder();
    var shakenStore = new Recorder();
    Engine calm = engine();
    Engine shaken = engine();
    // From one number in a window to far more than are ever packed.
    int longestGap = List.of(60, 700, 9_000).get(random.nextInt(3));
    long now = Text.time("10s");

    for (int step = 0; step < 400; step++) {
      now += 1 + random.nextInt(longestGap);
      long stamp = random.nextInt(10) == 0 ? now - random.nextInt(1_900) : now;
      Long earlier = expected.floorKey(stamp);
      if (random.nextInt(10) == 0 && earlier != null && earlier > now - 1_900) {
        stamp = earlier;
      }
      long start = random.nextInt(8) == 0 ? stamp - 1 - random.nextInt(5_000) : Text.time("1s");
      String pod = random.nextInt(8) == 0 ? "b" : "a";
      double value = value(random);
      // Of two values at one time, the later from the same series holds, with the first's start.
      Sent first = expected.get(stamp);
      if (first == null || first.pod.equals(pod)) {
        long itsStart = first == null ? start : first.sample.startMillis;
        long bits = Double.doubleToRawLongBits(value);
        expected.put(stamp, new Sent(pod, new Written(stamp, bits, itsStart)));
      }

      Map<String, String> row = new HashMap<>();
      row.put("series", "x{pod=" + pod + "}");
      row.put("stamp", text(stamp));
      row.put("start", text(start));
      row.put("total", String.valueOf(value));
      if (random.nextInt(60) == 0) {
        row.put("exemplar", "1 " + text(stamp) + " trace");
      }
      byte[] share = shares.of(row, RULE, now);
      play(calm, share, now, calmStore);
      play(shaken, share, now, shakenStore);
      byte[] saved = EngineRig.save(shaken, SlotSet.ALL, random.nextBoolean());
      shaken = engine();
      EngineRig.load(shaken, saved);
      shaken.drain();
      assertThat(shaken.limitReport().memoryBytes()).isEqualTo(calm.limitReport().memoryBytes());
    }
    calm.closeWindows(now + 2 * WINDOW_MILLIS, SlotSet.ALL, calmStore);
    shaken.closeWindows(now + 2 * WINDOW_MILLIS, SlotSet.ALL, shakenStore);

    var samples = expected.values().stream().map(Sent::sample).toList();
    assertThat(calmStore.written).isEqualTo(samples);
    assertThat(shakenStore.written).isEqualTo(samples);
  }

  private static double value(Random random) {
    return switch (random.nextInt(6)) {
      case 0 -> random.nextGaussian() * Math.pow(10, random.nextInt(600) - 300);
      case 1 -> List.of(0.0, -0.0, Double.NaN, Double.NEGATIVE_INFINITY).get(random.nextInt(4));
      default -> random.nextInt(20);
    };
  }

  private static String text(long millis) {
    return (millis - Text.EPOCH_MILLIS) / 1000.0 + "s";
  }

  private static Engine engine() {
    return new ShardedEngine(
        EngineRig.options(1, 100), new MemoryColdStore(), new Drops(new FakeClock(0)));
  }

  private static void play(Engine engine, byte[] share, long nowMillis, Recorder store) {
    engine.closeWindows(nowMillis, SlotSet.ALL, store);
    engine.fold(share, 0, SlotSet.ALL, nowMillis);
    engine.drain();
  }

  private static final class Recorder implements Flush, SeriesWriter {
    final List<Written> written = new ArrayList<>();
    private long startMillis;

    @Override
    public SeriesWriter writer() {
      return this;
    }

    @Override
    public void commit() {}

    @Override
    public void series(SeriesInfo info, byte[] labels, int offset, int length, long start) {
      startMillis = start;
    }

    @Override
    public void sample(long timeMillis, double value) {
      written.add(new Written(timeMillis, Double.doubleToRawLongBits(value), startMillis));
    }

    @Override
    public void histogram(long timeMillis, HistogramPoint point) {
      throw new AssertionError("a histogram");
    }

    @Override
    public void stale(long timeMillis, boolean histogram) {
      throw new AssertionError("a stale marker");
    }

    @Override
    public void exemplar(long timeMillis, double value, byte[] labels, int offset, int length) {}
  }
}
