package dev.weir.aggregator.engine;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.weir.aggregator.engine.rig.EngineRig;
import dev.weir.aggregator.engine.rig.Fleet;
import dev.weir.aggregator.engine.rig.Shares;
import dev.weir.aggregator.engine.rig.Text;
import dev.weir.aggregator.flush.Flush;
import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.SampleType;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.time.FakeClock;
import java.lang.management.ManagementFactory;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class AllocationTest {
  private static final int PODS = 10;
  private static final int SERIES_PER_POD = 200;
  private static final int WARM_ROUNDS = 6;
  private static final int ROUNDS = 5;

  static Stream<Arguments> everyOutput() {
    return Stream.of(SampleType.values())
        .flatMap(
            type ->
                Stream.of(Aggregation.values())
                    .filter(aggregation -> aggregation.appliesTo(type))
                    .map(aggregation -> Arguments.of(type, aggregation)));
  }

  /**
   * Any object for each output would come to 16 bytes, and one for each sample to ten times that.
   */
  @ParameterizedTest
  @MethodSource("everyOutput")
  void afterWarmUpNeitherFoldingNorClosingAllocatesForASampleOrAnOutput(
      SampleType type, Aggregation aggregation) {
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    var fleet = new Fleet(Shares.recipe(type, "aggregate=" + aggregation), SERIES_PER_POD);
    var engine =
        new ShardedEngine(
            EngineRig.options(1, 1_000_000), new MemoryColdStore(), new Drops(new FakeClock(0)));
    var sink = new Counting();
    long allocatedBytes = 0;

    for (int round = 1; round <= WARM_ROUNDS + ROUNDS; round++) {
      // Each round arrives while the window before is still open.
      long nowMillis = Text.time("0.5s") + round * 10_000L;
      byte[] share = fleet.share(0, aggregation == Aggregation.PASS ? 1 : PODS, nowMillis, round);
      long before = threads.getCurrentThreadAllocatedBytes();
      engine.fold(share, 0, SlotSet.ALL, nowMillis);
      engine.drain();
      engine.closeWindows(nowMillis + 1000, SlotSet.ALL, sink);
      allocatedBytes += round > WARM_ROUNDS ? threads.getCurrentThreadAllocatedBytes() - before : 0;
    }

    assertThat(sink.samples).isGreaterThanOrEqualTo(ROUNDS * SERIES_PER_POD);
    assertThat(allocatedBytes).isLessThan(8 * ROUNDS * SERIES_PER_POD);
  }

  private static final class Counting implements Flush, SeriesWriter {
    int samples;

    @Override
    public SeriesWriter writer() {
      return this;
    }

    @Override
    public void commit() {}

    @Override
    public void series(SeriesInfo info, byte[] labels, int offset, int length, long startMillis) {}

    @Override
    public void sample(long timeMillis, double value) {
      samples++;
    }

    @Override
    public void histogram(long timeMillis, HistogramPoint point) {
      samples++;
    }

    @Override
    public void stale(long timeMillis, boolean histogram) {}

    @Override
    public void exemplar(long timeMillis, double value, byte[] labels, int offset, int length) {}
  }
}
