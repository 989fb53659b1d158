package dev.weir.query.internal.gateway.eval;

import dev.weir.query.internal.gateway.api.MemoryBudget;
import java.util.Arrays;
import java.util.Map;

/** One series' float samples, oldest first. It is filled again for each series of an answer. */
public final class Samples {
  private final MemoryBudget.Account memory;
  private Map<String, String> labels = Map.of();
  private long[] millis = new long[64];
  private double[] values = new double[64];
  private int count;
  private boolean hasHistograms;

  public Samples(MemoryBudget.Account memory) {
    this.memory = memory;
  }

  public void clear() {
    labels = Map.of();
    count = 0;
    hasHistograms = false;
  }

  public void label(Map<String, String> labels) {
    this.labels = labels;
  }

  public void add(long atMillis, double value) {
    if (count == values.length) {
      memory.charge((long) count * (Long.BYTES + Double.BYTES));
      millis = Arrays.copyOf(millis, 2 * count);
      values = Arrays.copyOf(values, 2 * count);
    }
    millis[count] = atMillis;
    values[count++] = value;
  }

  /** Notes that the series has native histograms, which are not kept. */
  public void skipHistograms() {
    hasHistograms = true;
  }

  public Map<String, String> labels() {
    return labels;
  }

  public int count() {
    return count;
  }

  long millis(int index) {
    return millis[index];
  }

  double value(int index) {
    return values[index];
  }

  public double[] values(int from, int to) {
    return Arrays.copyOfRange(values, from, to);
  }

  boolean hasHistograms() {
    return hasHistograms;
  }
}
