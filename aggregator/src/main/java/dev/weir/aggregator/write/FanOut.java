package dev.weir.aggregator.write;

import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.frame.HistogramPoint;
import java.util.List;

/** Gives every sample to each of several writers, or to none. */
final class FanOut implements SeriesWriter {
  private final SeriesWriter[] writers;

  private FanOut(List<SeriesWriter> writers) {
    this.writers = writers.toArray(SeriesWriter[]::new);
  }

  static SeriesWriter of(List<SeriesWriter> writers) {
    return writers.size() == 1 ? writers.get(0) : new FanOut(writers);
  }

  @Override
  public void series(SeriesInfo info, byte[] labels, int offset, int length, long startMillis) {
    for (SeriesWriter writer : writers) {
      writer.series(info, labels, offset, length, startMillis);
    }
  }

  @Override
  public void sample(long timeMillis, double value) {
    for (SeriesWriter writer : writers) {
      writer.sample(timeMillis, value);
    }
  }

  @Override
  public void histogram(long timeMillis, HistogramPoint point) {
    for (SeriesWriter writer : writers) {
      writer.histogram(timeMillis, point);
    }
  }

  @Override
  public void stale(long timeMillis, boolean histogram) {
    for (SeriesWriter writer : writers) {
      writer.stale(timeMillis, histogram);
    }
  }

  @Override
  public void exemplar(long timeMillis, double value, byte[] labels, int offset, int length) {
    for (SeriesWriter writer : writers) {
      writer.exemplar(timeMillis, value, labels, offset, length);
    }
  }
}
