package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.Op;

/** A passed series' unwritten samples in the order of their times, each before its exemplars. */
final class PassedQueue implements Exemplars {
  static final int NONE = -1;

  // Times are in milliseconds. An exemplar has its sample's time, and its own in place of a start.
  private static final int TIME = 0;
  private static final int SERIES = 8;
  private static final int START = 16;
  private static final int VALUE = 24;
  private static final int OP = 32;
  private static final int DETAIL_LENGTH = 33;
  private static final int HEADER_BYTES = 37;
  private static final int MAX_BYTES = 4 << 20;
  private static final int USUAL_BYTES = 256;

  private ByteWriter records = new ByteWriter(HEADER_BYTES);
  private long newestMillis;
  private int head;
  private int mostBounds;

  boolean isEmpty() {
    return head == records.size();
  }

  boolean isFull() {
    return records.size() >= MAX_BYTES;
  }

  int backlogBytes() {
    return Math.max(0, records.size() - USUAL_BYTES);
  }

  boolean fitsWithoutBacklog(int detailBytes) {
    return records.size() + HEADER_BYTES + detailBytes <= USUAL_BYTES;
  }

  /** Of all the samples ever added. */
  long newestMillis() {
    return newestMillis;
  }

  /** The sample with this time, or {@link #NONE}. */
  int find(long timeMillis) {
    int at = after(timeMillis - 1);
    return at < records.size() && timeMillis(at) == timeMillis ? at : NONE;
  }

  /** Makes room for a record, after all of that time. Its detail is then to be filled in. */
  int insert(
      int op, long timeMillis, long series, long startMillis, double value, int detailBytes) {
    int at = timeMillis >= newestMillis ? records.size() : after(timeMillis);
    int length = HEADER_BYTES + detailBytes;
    int end = records.reserve(length);
    byte[] bytes = records.array();
    System.arraycopy(bytes, at, bytes, at + length, end - at);
    Bytes.setLong(bytes, at + TIME, timeMillis);
    Bytes.setLong(bytes, at + SERIES, series);
    Bytes.setLong(bytes, at + START, startMillis);
    Bytes.setDouble(bytes, at + VALUE, value);
    bytes[at + OP] = (byte) op;
    Bytes.setInt(bytes, at + DETAIL_LENGTH, detailBytes);
    newestMillis = Math.max(newestMillis, timeMillis);
    return at;
  }

  /** Fills in the detail of a record. */
  void setDetail(int at, byte[] source, int offset) {
    System.arraycopy(source, offset, bytes(), detailOffset(at), detailLength(at));
    mostBounds = Math.max(mostBounds, bounds(at));
  }

  /** Of the histograms that wait. */
  int mostBounds() {
    return mostBounds;
  }

  int bounds(int at) {
    return op(at) == Op.HISTOGRAM ? HistogramPoint.countBounds(bytes(), detailOffset(at)) : 0;
  }

  /** The oldest sample. */
  int head() {
    return head;
  }

  /** The oldest histogram, or {@link #NONE}. */
  int firstHistogram() {
    int at = head;
    while (at < records.size() && op(at) != Op.HISTOGRAM) {
      at = next(at);
    }
    return at < records.size() ? at : NONE;
  }

  /** Moves past the oldest sample and its exemplars. */
  void pop() {
    do {
      head = next(head);
    } while (!isEmpty() && op(head) == Op.EXEMPLAR);
  }

  /** Frees what was popped, and the array that a past backlog left. */
  void compact() {
    byte[] old = bytes();
    int left = records.size() - head;
    if (old.length > 4 * Math.max(USUAL_BYTES, records.size())) {
      records = new ByteWriter(Math.max(USUAL_BYTES, left));
    }
    System.arraycopy(old, head, bytes(), 0, left);
    records.truncate(left);
    head = 0;
    recountBounds();
  }

  /** Writes exemplars of the oldest sample. */
  @Override
  public void write(SeriesWriter writer, double above, double upTo) {
    for (int at = next(head); at < records.size() && op(at) == Op.EXEMPLAR; at = next(at)) {
      if (value(at) > above && value(at) <= upTo) {
        writer.exemplar(startMillis(at), value(at), bytes(), detailOffset(at), detailLength(at));
      }
    }
  }

  byte[] bytes() {
    return records.array();
  }

  int op(int at) {
    return bytes()[at + OP];
  }

  long timeMillis(int at) {
    return Bytes.getLong(bytes(), at + TIME);
  }

  long series(int at) {
    return Bytes.getLong(bytes(), at + SERIES);
  }

  long startMillis(int at) {
    return Bytes.getLong(bytes(), at + START);
  }

  double value(int at) {
    return Bytes.getDouble(bytes(), at + VALUE);
  }

  void setValue(int at, double value) {
    Bytes.setDouble(bytes(), at + VALUE, value);
  }

  int detailOffset(int at) {
    return at + HEADER_BYTES;
  }

  int detailLength(int at) {
    return Bytes.getInt(bytes(), at + DETAIL_LENGTH);
  }

  void save(ByteWriter out) {
    out.putLong(newestMillis);
    out.putSized(bytes(), 0, records.size());
  }

  void load(ByteReader in) {
    newestMillis = in.getLong();
    records.put(in.getSized());
    recountBounds();
  }

  private void recountBounds() {
    mostBounds = 0;
    for (int at = head; at < records.size(); at = next(at)) {
      mostBounds = Math.max(mostBounds, bounds(at));
    }
  }

  private int next(int at) {
    return detailOffset(at) + detailLength(at);
  }

  private int after(long timeMillis) {
    int at = timeMillis >= newestMillis ? records.size() : head;
    while (at < records.size() && timeMillis(at) <= timeMillis) {
      at = next(at);
    }
    return at;
  }
}
