package dev.weir.query.internal.gateway.eval;

/**
 * The samples of one series, at least one, that a range holds at one step. As in Prometheus 3, a
 * sample exactly at the range's start is not among them.
 *
 * @param to exclusive
 * @param stepMillis the step's own time, before any offset
 */
record Window(
    Samples samples, int from, int to, long endMillis, long rangeMillis, long stepMillis) {
  int count() {
    return to - from;
  }

  double value(int index) {
    return samples.value(from + index);
  }

  long millis(int index) {
    return samples.millis(from + index);
  }

  double last() {
    return value(count() - 1);
  }

  long lastMillis() {
    return millis(count() - 1);
  }

  double[] values() {
    return samples.values(from, to);
  }
}
