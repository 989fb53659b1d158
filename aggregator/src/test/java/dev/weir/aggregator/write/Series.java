package dev.weir.aggregator.write;

import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.labels.Labels;

/** Shorthand for what an engine writes. */
public final class Series {
  private Series() {}

  public static SeriesInfo counter(String tenant, String name) {
    return new SeriesInfo(tenant, name, SeriesInfo.Type.COUNTER, "", "");
  }

  public static SeriesInfo histogram(String name) {
    return new SeriesInfo("", name, SeriesInfo.Type.HISTOGRAM, "", "");
  }

  public static byte[] labels(String... namesAndValues) {
    ByteWriter out = new ByteWriter();
    Labels.of(namesAndValues).encode(out);
    return out.toArray();
  }

  /** Opens a series that started at 500 ms, named as its family unless the labels say otherwise. */
  public static SeriesWriter open(SeriesWriter writer, SeriesInfo info, String... namesAndValues) {
    Labels labels = Labels.of(Labels.NAME, info.family());
    labels.putAll(Labels.of(namesAndValues));
    ByteWriter out = new ByteWriter();
    out.putByte(0);
    labels.encode(out);
    writer.series(info, out.array(), 1, out.size() - 1, 500);
    return writer;
  }

  public static HistogramPoint point(int scale, int offset, double sum, double... counts) {
    HistogramPoint point = new HistogramPoint();
    point.scale = scale;
    point.offset = offset;
    point.sum = sum;
    for (double count : counts) {
      point.counts.add(count);
      point.count += count;
    }
    return point;
  }
}
