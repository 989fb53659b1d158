package dev.weir.router.route.internal.sample;

import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.Op;
import dev.weir.common.frame.RequestWriter;
import dev.weir.router.route.RequestTooLargeException;
import dev.weir.router.route.internal.decision.SampleKind;

/** Writes a sample to each target of the current series. */
public final class SampleWriter {
  // The writer's size is a sum over its shares, so it is not asked for after every sample.
  private static final int SAMPLES_BETWEEN_CHECKS = 128;

  private final RoutedSeries series;
  private final PendingExemplars exemplars;
  private RequestWriter writer = new RequestWriter();
  private long timeNanos;
  private int kindsWritten;
  private int untilCheck;

  public SampleWriter(RoutedSeries series, PendingExemplars exemplars) {
    this.series = series;
    this.exemplars = exemplars;
  }

  public void begin(RequestWriter next) {
    writer = next;
    kindsWritten = 0;
  }

  public RequestWriter writer() {
    return writer;
  }

  public boolean wroteDeltas() {
    return (kindsWritten & SampleKind.DELTA) != 0;
  }

  public void times(long startNanos, long nanos) {
    timeNanos = nanos;
    writer.times(startNanos, nanos);
  }

  /** Returns how many targets cannot take such a value. */
  public int number(double value, double weight) {
    int refused = 0;
    for (int i = 0; i < series.targetCount(); i++) {
      int kind = series.kind(i);
      kindsWritten |= kind;
      if (!SampleKind.accepts(kind, value)) {
        refused++;
      } else if ((kind & SampleKind.ADDS_UP) != 0 && series.isKept()) {
        combine(i, value, weight);
      } else if ((kind & SampleKind.WEIGHTED) != 0 && weight != 1) {
        writer.weighted(series.family(i), series.labelSet(i), series.hash(), value, weight);
        writeExemplars(i);
      } else {
        writer.number(series.family(i), series.labelSet(i), series.hash(), value);
        writeExemplars(i);
      }
    }
    return refused;
  }

  /** Writes to the targets that do not add their series up, and returns how many. */
  public int quantile(double value) {
    int written = 0;
    for (int i = 0; i < series.targetCount(); i++) {
      int kind = series.kind(i);
      if ((kind & SampleKind.SUMMED) == 0 && SampleKind.accepts(kind, value)) {
        kindsWritten |= kind;
        writer.number(series.family(i), series.labelSet(i), series.hash(), value);
        written++;
      }
    }
    return written;
  }

  public void exemplarsAlone() {
    for (int i = 0; i < series.targetCount(); i++) {
      writeExemplars(i, Op.NO_SERIES);
    }
  }

  public void member(long memberHash) {
    for (int i = 0; i < series.targetCount(); i++) {
      kindsWritten |= series.kind(i);
      writer.member(series.family(i), series.labelSet(i), series.hash(), memberHash);
    }
  }

  public void stale() {
    for (int i = 0; i < series.targetCount(); i++) {
      kindsWritten |= series.kind(i);
      writer.stale(series.family(i), series.labelSet(i), series.hash());
    }
  }

  /** Writes either to the targets that pass the series or to the others, and returns how many. */
  public int histogram(HistogramPoint point, boolean passed) {
    int written = 0;
    for (int i = 0; i < series.targetCount(); i++) {
      if (((series.kind(i) & SampleKind.PASSED) != 0) == passed) {
        kindsWritten |= series.kind(i);
        writer.histogram(series.family(i), series.labelSet(i), series.hash(), point);
        writeExemplars(i);
        written++;
      }
    }
    return written;
  }

  /** Ends the current series in an output that it no longer feeds. */
  public void end(int family, int labelSet) {
    writer.stale(family, labelSet, series.hash());
  }

  /** Call it whenever the request may have grown. */
  public void checkSizeNowAndThen() {
    untilCheck -= 1 + series.targetCount();
    if (untilCheck < 0) {
      checkSize();
    }
  }

  public void checkSize() {
    untilCheck = SAMPLES_BETWEEN_CHECKS;
    if (writer.bytes() > RequestWriter.MAX_BYTES) {
      throw new RequestTooLargeException();
    }
  }

  /** An aggregator gives an exemplar to whatever sample comes just before it. */
  private void writeExemplars(int target) {
    writeExemplars(target, series.hash());
  }

  private void writeExemplars(int target, long seriesHash) {
    for (int i = 0;
        i < exemplars.size() && (series.kind(target) & SampleKind.TAKES_EXEMPLARS) != 0;
        i++) {
      PendingExemplars.Exemplar exemplar = exemplars.get(i);
      long nanos = exemplar.timeNanos > 0 ? exemplar.timeNanos : timeNanos;
      if (seriesHash == Op.NO_SERIES && (series.kind(target) & SampleKind.PASSED) != 0) {
        times(0, nanos);
        nanos = Op.OF_PASSED_SERIES;
      }
      writer.exemplar(
          series.family(target),
          series.labelSet(target),
          seriesHash,
          exemplar.value,
          nanos,
          exemplar.labels);
    }
  }

  private void combine(int target, double value, double weight) {
    long handle = series.handle(target, timeNanos);
    if (handle != RoutedSeries.NO_HANDLE) {
      writer.addTo(handle, value, weight);
    } else {
      handle =
          writer.weighted(
              series.family(target), series.labelSet(target), series.hash(), value, weight);
      series.setHandle(target, timeNanos, handle);
    }
  }
}
