package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.flush.SeriesWriter;

/** A passed exponential histogram, brought to a scale and size that stores accept. */
final class PassedNative extends Passed {
  PassedNative(long writtenMillis) {
    super(writtenMillis);
  }

  @Override
  void write(Closing window, int at) {
    // It was found valid before it was queued.
    window.exponential.set(point(window, at));
    window.exponential.copyTo(window.point);
    SeriesWriter writer = window.open(queue.startMillis(at));
    writer.histogram(queue.timeMillis(at), window.point);
    queue.writeAll(writer);
  }

  @Override
  void writeMarkers(Closing window, long timeMillis) {
    window.open(0).stale(timeMillis, true);
  }
}
