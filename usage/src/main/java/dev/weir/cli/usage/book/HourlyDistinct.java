package dev.weir.cli.usage.book;

import dev.weir.common.usage.Distinct;

/** Distinct hashes in this hour of the clock, and how many there were in the one before. */
final class HourlyDistinct {
  private Distinct current = new Distinct();
  private long last;

  void add(Distinct hashes) {
    current.addAll(hashes);
  }

  void nextHour() {
    last = current.estimate();
    current = new Distinct();
  }

  long thisHour() {
    return current.estimate();
  }

  long lastHour() {
    return last;
  }

  boolean isEmpty() {
    return last == 0 && current.isEmpty();
  }

  long bytes() {
    return current.bytes();
  }
}
