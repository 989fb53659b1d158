package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.flush.SeriesWriter;

/** A passed counter or gauge. */
final class PassedNumber extends Passed {
  PassedNumber(long writtenMillis) {
    super(writtenMillis);
  }

  @Override
  void write(Closing window, int at) {
    SeriesWriter writer = window.open(queue.startMillis(at));
    writer.sample(queue.timeMillis(at), queue.value(at));
    queue.writeAll(writer);
  }
}
