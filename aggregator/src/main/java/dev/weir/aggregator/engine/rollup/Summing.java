package dev.weir.aggregator.engine.rollup;

/** A rollup of plain amounts. */
public interface Summing {
  void add(long windowMillis, double amount);
}
