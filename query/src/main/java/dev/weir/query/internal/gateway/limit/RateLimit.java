package dev.weir.query.internal.gateway.limit;

import dev.weir.query.internal.gateway.api.Decaying;

/**
 * One rate of one tenant. Demand, refused or not, fills a backlog that drains at the limit, and the
 * rate is exceeded for as long as that is never empty: so rules that all run at the start of a
 * minute are judged by their average. After the grace period a token bucket holds them to the
 * limit.
 */
final class RateLimit {
  private static final long UNDER = Long.MAX_VALUE;
  private static final double RECENT_SECONDS = 60;
  private static final double MIN_BACKLOG_SECONDS = 1.5;

  private final Decaying recent = new Decaying(RECENT_SECONDS);
  private double perSecond = Double.POSITIVE_INFINITY;
  private long graceMillis;
  private double total;
  private double backlog;
  private double tokens;
  private long nowMillis;
  private long overSinceMillis = UNDER;

  /** Moves on to this time, under these settings. An infinite rate is no limit. */
  void advance(long toMillis, double perSecond, long graceMillis) {
    this.perSecond = perSecond;
    this.graceMillis = graceMillis;
    double allowed =
        Double.isInfinite(perSecond)
            ? perSecond
            : perSecond * Math.max(0, toMillis - nowMillis) / 1000;
    nowMillis = toMillis;
    backlog = Math.max(0, backlog - allowed);
    if (backlog == 0) {
      overSinceMillis = UNDER;
    }
    double burst = perSecond * Math.max(1, Math.min(RECENT_SECONDS, graceMillis / 10_000.0));
    tokens = isEnforced() ? Math.min(burst, tokens + allowed) : burst;
  }

  /** Counts demand, and returns whether there is room for it. */
  boolean offer(double amount) {
    total += amount;
    recent.add(amount, nowMillis);
    if (amount > 0 && !Double.isInfinite(perSecond)) {
      // Capped, so that the excess is forgiven soon after it stops. One heavy query may fill more.
      double cap =
          Math.max(
              perSecond * Math.max(MIN_BACKLOG_SECONDS, graceMillis / 4000.0),
              Math.min(amount, perSecond * graceMillis / 1000));
      backlog = Math.max(backlog, Math.min(cap, backlog + amount));
      overSinceMillis = Math.min(overSinceMillis, nowMillis);
    }
    return amount == 0 || tokens > 0;
  }

  /** It may go into debt, or a query larger than the bucket could never run. */
  void spend(double amount) {
    tokens -= amount;
  }

  RateUse use() {
    double recentPerSecond = recent.perSecond(nowMillis);
    boolean over = overSinceMillis != UNDER && (recentPerSecond > perSecond || isEnforced());
    return new RateUse(total, recentPerSecond, over ? (nowMillis - overSinceMillis) / 1000.0 : 0);
  }

  private boolean isEnforced() {
    return overSinceMillis != UNDER && nowMillis - overSinceMillis >= graceMillis;
  }
}
