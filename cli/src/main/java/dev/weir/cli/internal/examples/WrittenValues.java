package dev.weir.cli.internal.examples;

import dev.weir.aggregator.flush.Flush;
import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.labels.Labels;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** Keeps the values that one shard writes. A native histogram's value is its count. */
final class WrittenValues implements Flush, SeriesWriter {
  final Map<String, List<Double>> bySeries = new TreeMap<>();
  private String open = "";

  @Override
  public SeriesWriter writer() {
    return this;
  }

  @Override
  public void series(SeriesInfo info, byte[] encoded, int offset, int length, long startMillis) {
    Labels labels = new Labels();
    labels.putEncoded(encoded, offset, length);
    Map<String, String> named = new TreeMap<>();
    for (int i = 0; i < labels.size(); i++) {
      named.put(
          new String(
              labels.bytes(), labels.nameOffset(i), labels.nameLength(i), StandardCharsets.UTF_8),
          new String(
              labels.bytes(),
              labels.valueOffset(i),
              labels.valueLength(i),
              StandardCharsets.UTF_8));
    }
    String name = Objects.requireNonNullElse(named.remove(Labels.NAME), "");
    open = new Example.Series(name, named, info.tenant()).toString();
  }

  @Override
  public void sample(long timeMillis, double value) {
    bySeries.computeIfAbsent(open, series -> new ArrayList<>()).add(value);
  }

  @Override
  public void histogram(long timeMillis, HistogramPoint point) {
    sample(timeMillis, point.count);
  }

  @Override
  public void stale(long timeMillis, boolean histogram) {}

  @Override
  public void exemplar(long timeMillis, double value, byte[] labels, int offset, int length) {}

  @Override
  public void commit() {}
}
