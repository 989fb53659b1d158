package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;

/** A rollup's newest exemplar, which is written once. */
final class Exemplar implements Exemplars {
  private final ByteWriter labels = new ByteWriter(80);
  private long timeMillis;
  private double value;
  private boolean unwritten;

  // Stores refuse an exemplar that is older than the series' last.
  void offer(long offeredMillis, double offeredValue, ByteWriter offeredLabels) {
    if (offeredMillis > timeMillis) {
      timeMillis = offeredMillis;
      value = offeredValue;
      labels.clear();
      labels.put(offeredLabels.array(), 0, offeredLabels.size());
      unwritten = true;
    }
  }

  @Override
  public void write(SeriesWriter writer, double above, double upTo) {
    if (unwritten && value > above && value <= upTo) {
      writer.exemplar(timeMillis, value, labels.array(), 0, labels.size());
      unwritten = false;
    }
  }

  void save(ByteWriter out) {
    out.putLong(timeMillis);
    out.putDouble(value);
    out.putBoolean(unwritten);
    out.putSized(labels.array(), 0, labels.size());
  }

  void load(ByteReader in) {
    timeMillis = in.getLong();
    value = in.getDouble();
    unwritten = in.getBoolean();
    labels.put(in.getSized());
  }
}
