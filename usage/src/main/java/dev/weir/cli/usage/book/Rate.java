package dev.weir.cli.usage.book;

/** Counts by the second, for a little over a minute. */
public final class Rate {
  /** What a rate is averaged over. Senders mostly report at least this often. */
  public static final long MILLIS = 60_000;

  private static final int SECONDS = 80;

  static final int BYTES = SECONDS * Float.BYTES + 40;

  private final float[] counts = new float[SECONDS];
  private long newestSecond;

  /** Spreads a count evenly over the time in which it arrived. */
  public void add(Span span, long count) {
    long last = Math.floorDiv(span.toMillis() - 1, 1000);
    for (long second = Math.max(newestSecond + 1, last - SECONDS + 1); second <= last; second++) {
      counts[Math.floorMod(second, SECONDS)] = 0;
    }
    newestSecond = Math.max(newestSecond, last);
    long first = Math.min(last, Math.floorDiv(span.fromMillis(), 1000));
    for (long second = Math.max(first, newestSecond - SECONDS + 1); second <= last; second++) {
      double part =
          first == last ? 1 : overlap(span, second) / (span.toMillis() - span.fromMillis());
      counts[Math.floorMod(second, SECONDS)] += (float) (count * part);
    }
  }

  /** The mean over the span, which is taken to be a second at least. */
  public double perSecond(Span span) {
    double total = 0;
    for (long second = newestSecond - SECONDS + 1; second <= newestSecond; second++) {
      // The span ends with the latest report, so its last second holds little that came after.
      boolean last = second == Math.floorDiv(span.toMillis() - 1, 1000);
      total += counts[Math.floorMod(second, SECONDS)] * (last ? 1 : overlap(span, second) / 1000);
    }
    return total * 1000 / Math.max(1000, span.toMillis() - span.fromMillis());
  }

  private static double overlap(Span span, long second) {
    long from = Math.max(span.fromMillis(), second * 1000);
    return (double) Math.max(0, Math.min(span.toMillis(), (second + 1) * 1000) - from);
  }
}
