package dev.weir.aggregator.engine.shed;

/** What some outputs cost the store. As a bound, either figure may be infinite. */
public record Load(double series, double samplesPerSecond) {
  static final Load NONE = new Load(0, 0);

  static Load ofSeries(double series) {
    return new Load(series, Double.POSITIVE_INFINITY);
  }

  Load plus(Load other) {
    return new Load(series + other.series, samplesPerSecond + other.samplesPerSecond);
  }

  Load minus(Load other) {
    return new Load(series - other.series, samplesPerSecond - other.samplesPerSecond);
  }

  /** No part of an unbounded capacity is bounded, not even none of it. */
  Load part(double fraction) {
    return new Load(part(series, fraction), part(samplesPerSecond, fraction));
  }

  /** Rates are sums of fractions, so a load that fits exactly may seem a little over. */
  boolean fits(Load bound) {
    return series <= bound.series + 1e-6 && samplesPerSecond <= bound.samplesPerSecond + 1e-6;
  }

  private static double part(double amount, double fraction) {
    return Double.isInfinite(amount) ? amount : amount * fraction;
  }
}
