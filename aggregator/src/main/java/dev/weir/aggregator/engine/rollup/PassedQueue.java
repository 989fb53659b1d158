package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.Op;
import java.util.Arrays;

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

  // This object, and its array's header.
  private static final int OVERHEAD_BYTES = 56;

  // Not a ByteWriter: every passed histogram has a queue, and each is visited at every closing.
  private byte[] records = new byte[HEADER_BYTES];
  private int size;
  private long newestMillis;
  private int head;
  private int mostBounds;

  PassedQueue(long newestMillis) {
    this.newestMillis = newestMillis;
  }

  /** The {@link #backlogBytes} of a queue of so many numbers. */
  static int backlogOfNumbers(int count) {
    return Math.max(0, count * HEADER_BYTES - USUAL_BYTES);
  }

  /** With a {@link #saveNumber} for each, this is the {@link #save} of a queue of numbers. */
  static void saveHead(ByteWriter out, long newestMillis, int count) {
    out.putLong(newestMillis);
    out.putVarint((long) count * HEADER_BYTES);
  }

  static void saveNumber(ByteWriter out, int op, NumberSteps number) {
    int at = out.reserve(HEADER_BYTES);
    double value = Double.longBitsToDouble(number.valueBits);
    setHeader(out.array(), at, op, number.timeMillis, number.series, number.startMillis, value, 0);
  }

  /** Whether it has at most so many records, each a number or marker, and none was ever newer. */
  boolean holdsOnlyNumbers(int most) {
    if (size - head > most * HEADER_BYTES) {
      return false;
    }
    for (int at = head; at < size; at = next(at)) {
      if (op(at) == Op.EXEMPLAR) {
        return false;
      }
    }
    return isEmpty() || timeMillis(size - HEADER_BYTES) == newestMillis;
  }

  /** The most that it takes, with an array that doubles. */
  int heap() {
    return OVERHEAD_BYTES + 2 * size;
  }

  boolean isEmpty() {
    return head == size;
  }

  boolean isFull() {
    return size >= MAX_BYTES;
  }

  int backlogBytes() {
    return Math.max(0, size - USUAL_BYTES);
  }

  boolean fitsWithoutBacklog(int detailBytes) {
    return size + HEADER_BYTES + detailBytes <= USUAL_BYTES;
  }

  /** Of all the samples ever added. */
  long newestMillis() {
    return newestMillis;
  }

  /** The sample with this time, or {@link #NONE}. */
  int find(long timeMillis) {
    int at = after(timeMillis - 1);
    return at < size && timeMillis(at) == timeMillis ? at : NONE;
  }

  /** Makes room for a record, after all of that time. Its detail is then to be filled in. */
  int insert(
      int op, long timeMillis, long series, long startMillis, double value, int detailBytes) {
    int at = timeMillis >= newestMillis ? size : after(timeMillis);
    int length = HEADER_BYTES + detailBytes;
    int end = reserve(length);
    byte[] bytes = records;
    System.arraycopy(bytes, at, bytes, at + length, end - at);
    setHeader(bytes, at, op, timeMillis, series, startMillis, value, detailBytes);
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
    while (at < size && op(at) != Op.HISTOGRAM) {
      at = next(at);
    }
    return at < size ? at : NONE;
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
    int left = size - head;
    if (old.length > 4 * Math.max(USUAL_BYTES, size)) {
      records = new byte[Math.max(USUAL_BYTES, left)];
    }
    System.arraycopy(old, head, bytes(), 0, left);
    size = left;
    head = 0;
    recountBounds();
  }

  /** Writes exemplars of the oldest sample. */
  @Override
  public void write(SeriesWriter writer, double above, double upTo) {
    for (int at = next(head); at < size && op(at) == Op.EXEMPLAR; at = next(at)) {
      if (value(at) > above && value(at) <= upTo) {
        writer.exemplar(startMillis(at), value(at), bytes(), detailOffset(at), detailLength(at));
      }
    }
  }

  byte[] bytes() {
    return records;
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
    out.putSized(bytes(), 0, size);
  }

  /** Takes what {@link #save} wrote first, and reads the rest. */
  void load(long savedNewestMillis, ByteReader in) {
    newestMillis = savedNewestMillis;
    byte[] saved = in.getSized();
    int at = reserve(saved.length);
    System.arraycopy(saved, 0, records, at, saved.length);
    recountBounds();
  }

  private static void setHeader(
      byte[] bytes,
      int at,
      int op,
      long timeMillis,
      long series,
      long startMillis,
      double value,
      int detailBytes) {
    Bytes.setLong(bytes, at + TIME, timeMillis);
    Bytes.setLong(bytes, at + SERIES, series);
    Bytes.setLong(bytes, at + START, startMillis);
    Bytes.setDouble(bytes, at + VALUE, value);
    bytes[at + OP] = (byte) op;
    Bytes.setInt(bytes, at + DETAIL_LENGTH, detailBytes);
  }

  /** Appends bytes of unspecified content, and returns their offset. */
  private int reserve(int length) {
    int at = size;
    size += length;
    if (size > records.length) {
      records = Arrays.copyOf(records, Math.max(size, 2 * at));
    }
    return at;
  }

  private void recountBounds() {
    mostBounds = 0;
    for (int at = head; at < size; at = next(at)) {
      mostBounds = Math.max(mostBounds, bounds(at));
    }
  }

  private int next(int at) {
    return detailOffset(at) + detailLength(at);
  }

  private int after(long timeMillis) {
    int at = timeMillis >= newestMillis ? size : head;
    while (at < size && timeMillis(at) <= timeMillis) {
      at = next(at);
    }
    return at;
  }
}
