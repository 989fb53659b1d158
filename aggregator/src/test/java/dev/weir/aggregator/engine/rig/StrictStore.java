package dev.weir.aggregator.engine.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.weir.aggregator.flush.Flush;
import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.frame.DoubleList;
import dev.weir.common.frame.HistogramPoint;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Keeps what the engine writes, and fails on any timestamp that is repeated or out of order. */
public final class StrictStore implements Flush {
  public int maxBuckets = 160;

  private final Map<String, TreeMap<Long, String>> values = new TreeMap<>();
  private final Map<String, SeriesInfo> infos = new TreeMap<>();

  /** Each series' values by time, as text. */
  public Map<String, TreeMap<Long, String>> values() {
    return values;
  }

  public SeriesInfo info(String series) {
    return infos.get(series);
  }

  /** The same, with each series as one line: {@code 10s=0 20s=3 50s=stale}. */
  public Map<String, String> lines() {
    Map<String, String> lines = new TreeMap<>();
    values.forEach(
        (series, samples) ->
            lines.put(
                series,
                samples.entrySet().stream()
                    .map(sample -> Text.time(sample.getKey()) + "=" + sample.getValue())
                    .collect(Collectors.joining(" "))));
    return lines;
  }

  @Override
  public SeriesWriter writer() {
    return new Writer();
  }

  @Override
  public void commit() {}

  private synchronized void append(String series, SeriesInfo info, long timeMillis, String value) {
    infos.put(series, info);
    TreeMap<Long, String> samples = values.computeIfAbsent(series, name -> new TreeMap<>());
    if (!samples.isEmpty() && timeMillis <= samples.lastKey()) {
      throw new AssertionError(series + " went back to " + timeMillis + " after " + samples);
    }
    samples.put(timeMillis, value);
  }

  private synchronized void annotate(String series, String note) {
    values.get(series).merge(values.get(series).lastKey(), note, String::concat);
  }

  private final class Writer implements SeriesWriter {
    private String series;
    private SeriesInfo info;

    @Override
    public void series(SeriesInfo metric, byte[] labels, int offset, int length, long startMillis) {
      info = metric;
      series = (info.tenant().isEmpty() ? "" : info.tenant() + "/");
      series += Text.series(labels, offset, length);
    }

    @Override
    public void sample(long timeMillis, double value) {
      append(series, info, timeMillis, Text.number(value));
    }

    @Override
    public void histogram(long timeMillis, HistogramPoint point) {
      double count = point.zeroCount + total(point.counts) + total(point.negativeCounts);
      assertThat(point.count).isCloseTo(count, within(count * 1e-12));
      assertThat(point.scale).isBetween(-4, 8);
      assertThat(point.counts.size() + point.negativeCounts.size()).isLessThanOrEqualTo(maxBuckets);
      append(series, info, timeMillis, Text.histogram(point));
    }

    @Override
    public void stale(long timeMillis, boolean histogram) {
      append(series, info, timeMillis, histogram ? "[stale]" : "stale");
    }

    @Override
    public void exemplar(long timeMillis, double value, byte[] labels, int offset, int length) {
      annotate(series, "#" + Text.number(value) + Text.series(labels, offset, length));
    }

    private static double total(DoubleList counts) {
      return IntStream.range(0, counts.size()).mapToDouble(counts::get).sum();
    }
  }
}
