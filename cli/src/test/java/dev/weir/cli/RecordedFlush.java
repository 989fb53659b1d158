package dev.weir.cli;

import dev.weir.aggregator.flush.Flush;
import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.labels.Labels;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Keeps the values that one shard writes. A native histogram's value is its count. */
final class RecordedFlush implements Flush, SeriesWriter {
  private final Map<String, List<Double>> valuesBySeries = new LinkedHashMap<>();
  private final List<Double> exemplarValues = new ArrayList<>();
  private List<Double> open = new ArrayList<>();

  static String key(String tenant, String series) {
    return tenant.isEmpty() ? series : series + " of " + tenant;
  }

  Map<String, List<Double>> valuesBySeries() {
    return valuesBySeries;
  }

  List<Double> exemplarValues() {
    return exemplarValues;
  }

  @Override
  public SeriesWriter writer() {
    return this;
  }

  @Override
  public void series(SeriesInfo info, byte[] encoded, int offset, int length, long startMillis) {
    Labels labels = new Labels();
    labels.putEncoded(encoded, offset, length);
    open =
        valuesBySeries.computeIfAbsent(
            key(info.tenant(), labels.toString()), key -> new ArrayList<>());
  }

  @Override
  public void sample(long timeMillis, double value) {
    open.add(value);
  }

  @Override
  public void histogram(long timeMillis, HistogramPoint point) {
    open.add(point.count);
  }

  @Override
  public void stale(long timeMillis, boolean histogram) {}

  @Override
  public void exemplar(long timeMillis, double value, byte[] labels, int offset, int length) {
    exemplarValues.add(value);
  }

  @Override
  public void commit() {}
}
