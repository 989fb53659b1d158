package dev.weir.aggregator.engine.rollup;

import com.google.common.primitives.Ints;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.Op;
import dev.weir.common.frame.ShareReader;

/**
 * A series that is written as it came. Samples wait out the flush delay, so that those which
 * overtook each other on the way still leave in order.
 */
public abstract class Passed extends Rollup {
  /** What became of a sample. */
  public enum Outcome {
    QUEUED,
    REPEATED,
    OUT_OF_ORDER,
    FULL,
    NO_MEMORY
  }

  private long writtenMillis;
  // Only pools ask for it, so it is not saved.
  private int spacingMillis;

  Passed(long writtenMillis) {
    this.writtenMillis = writtenMillis;
  }

  /** What waits. */
  abstract PassedQueue queue();

  /** Writes the sample at this place in the queue. */
  abstract void write(Closing window, int at);

  /**
   * Takes the reader's current sample, which is an {@link Op#STALE}, a number or a histogram.
   *
   * @param mayGrow whether a backlog may get longer
   */
  public Outcome add(
      int op, ShareReader sample, long timeMillis, long startMillis, boolean mayGrow) {
    if (timeMillis <= writtenMillis) {
      return timeMillis == writtenMillis ? Outcome.REPEATED : Outcome.OUT_OF_ORDER;
    }
    PassedQueue queue = queue();
    int same = queue.find(timeMillis);
    if (same != PassedQueue.NONE) {
      if (queue.series(same) != sample.series()) {
        return Outcome.OUT_OF_ORDER;
      }
      // A store has one value a millisecond, and the later of two says more.
      queue.setValue(same, op == Op.STALE ? queue.value(same) : sample.value());
      return Outcome.REPEATED;
    }
    if (queue.isFull()) {
      return Outcome.FULL;
    }
    int length = op == Op.HISTOGRAM ? sample.histogramLength() : 0;
    if (!mayGrow && !queue.fitsWithoutBacklog(length) && !endsSeries(op, timeMillis)) {
      return Outcome.NO_MEMORY;
    }
    noteSpacing(timeMillis);
    int at = queue.insert(op, timeMillis, sample.series(), startMillis, sample.value(), length);
    if (length > 0) {
      queue.setDetail(at, sample.bytes(), sample.histogramOffset());
    }
    return Outcome.QUEUED;
  }

  /** What waits beyond the few samples that any series has room for. */
  public int backlogBytes() {
    return queue().backlogBytes();
  }

  /** The most heap that the samples which wait may be taking. */
  public int waitingBytes() {
    return queue().heap();
  }

  /** True only if its newest sample is known to be of this input series. */
  public boolean lastCameFrom(long inputSeries) {
    return false;
  }

  /** The most series that it has, or will have for a sample that waits. */
  public int mostSeries() {
    return Math.max(series(), ClassicSeries.countFor(queue().mostBounds()));
  }

  /** Whether it has no sample, neither waiting nor as the last word in the store. */
  public final boolean isUnused() {
    return !isVisible() && !hasUnwritten();
  }

  @Override
  public final void addExemplar(
      long sampleMillis, long timeMillis, double value, ByteWriter labels) {
    PassedQueue queue = queue();
    if (!queue.isFull()) {
      int at = queue.insert(Op.EXEMPLAR, sampleMillis, 0, timeMillis, value, labels.size());
      queue.setDetail(at, labels.array(), 0);
    }
  }

  /** Takes an exemplar that came without its sample. It leaves with the newest one that waits. */
  public void addLoneExemplar(long timeMillis, double value, ByteWriter labels) {
    PassedQueue queue = queue();
    int newest = queue.find(queue.newestMillis());
    if (newest != PassedQueue.NONE && queue.op(newest) != Op.STALE) {
      addExemplar(queue.newestMillis(), timeMillis, value, labels);
    }
  }

  /** The sender sent no marker, and may yet send what it has held back. */
  @Override
  public final long endIdle(Closing window, long endMillis) {
    return writtenMillis;
  }

  @Override
  public final void close(Closing window) {
    writeThrough(window, window.endMillis());
  }

  @Override
  public boolean hasUnwritten() {
    return !queue().isEmpty();
  }

  @Override
  public long reservedMillis() {
    return queue().newestMillis();
  }

  @Override
  public final long spacingMillis(Plan plan) {
    return spacingMillis > 0 ? spacingMillis : super.spacingMillis(plan);
  }

  @Override
  final void writeRemainder(Closing window, long afterMillis) {
    writeThrough(window, afterMillis);
  }

  @Override
  void saveState(ByteWriter out) {
    out.putLong(writtenMillis);
    saveQueue(out);
  }

  void saveQueue(ByteWriter out) {
    queue().save(out);
  }

  @Override
  void loadState(ByteReader in) {
    writtenMillis = in.getLong();
    loadQueue(in);
  }

  void loadQueue(ByteReader in) {
    queue().load(in.getLong(), in);
  }

  /** Decodes the histogram at this place in the queue. */
  final HistogramPoint point(Closing window, int at) {
    PassedQueue queue = queue();
    window.reader.wrap(queue.bytes(), queue.detailOffset(at), queue.detailLength(at));
    window.point.read(window.reader);
    return window.point;
  }

  /** Whether it is a stale marker that comes last, and not straight after another. */
  private boolean endsSeries(int op, long timeMillis) {
    PassedQueue queue = queue();
    if (op != Op.STALE || timeMillis < queue.newestMillis()) {
      return false;
    }
    int last = queue.find(queue.newestMillis());
    return last == PassedQueue.NONE || queue.op(last) != Op.STALE;
  }

  final long writtenMillis() {
    return writtenMillis;
  }

  final void wrote(long timeMillis) {
    writtenMillis = timeMillis;
  }

  final void noteSpacing(long timeMillis) {
    long gap = timeMillis - (hasUnwritten() ? reservedMillis() : writtenMillis);
    if (gap > 0 && (isVisible() || hasUnwritten())) {
      // In whole seconds, or jitter would move series in and out of a pool's share.
      spacingMillis = Ints.saturatedCast(gap < 900 ? gap : (gap + 500) / 1000 * 1000);
    }
  }

  void writeThrough(Closing window, long endMillis) {
    PassedQueue queue = queue();
    while (!queue.isEmpty() && queue.timeMillis(queue.head()) <= endMillis) {
      writtenMillis = queue.timeMillis(queue.head());
      if (queue.op(queue.head()) == Op.STALE) {
        markStale(window, writtenMillis);
      } else {
        write(window, queue.head());
        becomeVisible();
      }
      queue.pop();
    }
    queue.compact();
  }
}
