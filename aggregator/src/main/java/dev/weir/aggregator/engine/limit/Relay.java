package dev.weir.aggregator.engine.limit;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.Op;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.labels.Labels;

/**
 * The samples for one overflow series. Each is an {@link Op}, a time and a series hash, and then a
 * value and a weight, a member's hash, a histogram, or for a stale marker nothing.
 */
public final class Relay {
  private static final long NO_WINDOW = -1;

  /** The recipe, tenant, labels, help and unit, each after its length. */
  final byte[] address;

  private final ByteWriter samples = new ByteWriter(64);
  // The window of the last sample, if that is an increment which others may join.
  private long sumWindow = NO_WINDOW;

  Relay(byte[] address) {
    this.address = address;
  }

  /** Adds an increment. Those of one window that follow each other become one. */
  public void increment(long windowMillis, long timeNanos, double value, double weight) {
    int valueAt = samples.size() - 2 * Double.BYTES;
    if (windowMillis == sumWindow) {
      byte[] bytes = samples.array();
      double sum = Math.min(Double.MAX_VALUE, Bytes.getDouble(bytes, valueAt) + value);
      Bytes.setDouble(bytes, valueAt, sum);
      int weightAt = valueAt + Double.BYTES;
      Bytes.setDouble(bytes, weightAt, Bytes.getDouble(bytes, weightAt) + weight);
    } else {
      number(timeNanos, 0, value, weight);
      sumWindow = windowMillis;
    }
  }

  public void number(long timeNanos, long series, double value, double weight) {
    begin(Op.WEIGHTED, timeNanos, series);
    samples.putDouble(value);
    samples.putDouble(weight);
  }

  public void member(long timeNanos, long series, long memberHash) {
    begin(Op.MEMBER, timeNanos, series);
    samples.putLong(memberHash);
  }

  public void histogram(long timeNanos, long series, HistogramPoint point) {
    begin(Op.HISTOGRAM, timeNanos, series);
    point.write(samples);
  }

  public void stale(long timeNanos, long series) {
    begin(Op.STALE, timeNanos, series);
  }

  int bytes() {
    return address.length + samples.size();
  }

  void writeTo(RequestWriter request, HistogramPoint scratch) {
    ByteReader in = new ByteReader(address);
    byte[] recipe = in.getSized();
    byte[] tenant = in.getSized();
    byte[] encoded = in.getSized();
    Labels labels = new Labels();
    labels.putEncoded(encoded, 0, encoded.length);
    int family = request.family(recipe, tenant, labels, in.getSized(), in.getSized());
    int set = request.labelSet(new Labels());
    in.wrap(samples.array(), 0, samples.size());
    while (in.remaining() > 0) {
      int op = in.getByte();
      request.times(0, in.getLong());
      long series = in.getLong();
      switch (op) {
        case Op.WEIGHTED -> request.weighted(family, set, series, in.getDouble(), in.getDouble());
        case Op.MEMBER -> request.member(family, set, series, in.getLong());
        case Op.HISTOGRAM -> {
          scratch.read(in);
          request.histogram(family, set, series, scratch);
        }
        default -> request.stale(family, set, series);
      }
    }
  }

  void save(ByteWriter out) {
    out.putSized(address);
    out.putLong(sumWindow);
    out.putSized(samples.array(), 0, samples.size());
  }

  static Relay load(ByteReader in) {
    Relay relay = new Relay(in.getSized());
    relay.sumWindow = in.getLong();
    relay.samples.put(in.getSized());
    return relay;
  }

  private void begin(int op, long timeNanos, long series) {
    sumWindow = NO_WINDOW;
    samples.putByte(op);
    samples.putLong(timeNanos);
    samples.putLong(series);
  }
}
