package dev.weir.aggregator.write.rollups;

import static dev.weir.aggregator.write.Series.counter;
import static dev.weir.aggregator.write.Series.open;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.aggregator.write.Series;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.time.FakeClock;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class RollupSinkTest {
  private final FakeClock clock = new FakeClock(0);
  private final Drops drops = new Drops(clock);
  private final RollupSink sink = new RollupSink(clock, drops, 4, Duration.ofMinutes(5));
  private final SeriesWriter out = sink.begin(1).writer();

  @Test
  void showsTheNewestValuesEscapedAndWithTheirTenants() {
    open(out, counter("red", "hits_total"), "weir_tenant", "forged").sample(1, 0.5);
    open(out, counter("", "hits_total")).sample(1, 1);
    out.sample(2, 12_345_678_901d);
    open(out, new SeriesInfo("", "depth", SeriesInfo.Type.GAUGE, "a\\b\nc", ""), "q", "\"\\\n")
        .sample(1, Double.NEGATIVE_INFINITY);

    assertThat(sink.text())
        .isEqualTo(
            """
            # HELP depth a\\\\b\\nc
            # TYPE depth gauge
            depth{q="\\"\\\\\\n"} -Inf
            # TYPE hits_total counter
            hits_total{exported_weir_tenant="forged",weir_tenant="red"} 0.5
            hits_total 12345678901
            """);
  }

  @Test
  void showsANativeHistogramAsAClassicOne() {
    HistogramPoint point = Series.point(0, 1, 18, 4, 0, 1);
    point.negativeCounts.add(2);
    point.zeroCount = 1;
    point.count += 3;
    open(out, Series.histogram("lag")).histogram(1, point);

    assertThat(sink.text())
        .isEqualTo(
            """
            # TYPE lag histogram
            lag_bucket{le="-1"} 2
            lag_bucket{le="0"} 3
            lag_bucket{le="4"} 7
            lag_bucket{le="16"} 8
            lag_bucket{le="+Inf"} 8
            lag_count 8
            lag_sum 18
            """);
  }

  @Test
  void sortsClassicBucketsByTheirBounds() {
    for (String bound : List.of("+Inf", "10", "2")) {
      open(out, Series.histogram("lag"), "__name__", "lag_bucket", "le", bound).sample(1, 1);
    }
    assertThat(sink.text()).containsSubsequence("\"2\"", "\"10\"", "\"+Inf\"");
  }

  @Test
  void aSeriesLeavesWithItsStaleMarkerOrAfterASilence() {
    open(out, counter("", "ended")).sample(1, 1);
    out.stale(2, false);
    open(out, counter("", "silent")).sample(1, 1);
    assertThat(sink.text()).contains("silent").doesNotContain("ended");

    clock.advance(301_000);
    assertThat(sink.text()).isEmpty();
  }

  @Test
  void countsSeriesPastItsBound() {
    for (int i = 0; i < 6; i++) {
      open(out, counter("", "hits"), "id", "" + i).sample(1, 1);
    }
    assertThat(sink.text()).hasLineCount(1 + 4);
    assertThat(drops.total(DropReason.ROLLUPS_FULL)).isEqualTo(2);
  }
}
