package dev.weir.query.internal.gateway.api;

/** A rate in which what is past counts less and less. For one thread at a time. */
public final class Decaying {
  private final double memorySeconds;
  private double total;
  private long atMillis;

  /** {@code memorySeconds} is the age at which an amount counts 1/e of itself. */
  public Decaying(double memorySeconds) {
    this.memorySeconds = memorySeconds;
  }

  public void add(double amount, long nowMillis) {
    total = left(nowMillis) + amount;
    atMillis = nowMillis;
  }

  public double perSecond(long nowMillis) {
    return left(nowMillis) / memorySeconds;
  }

  private double left(long nowMillis) {
    return total * Math.exp(-Math.max(0, nowMillis - atMillis) / 1000.0 / memorySeconds);
  }
}
