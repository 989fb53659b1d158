package dev.weir.query.internal.gateway.store;

import java.util.Optional;

/**
 * Decides which series of one answer go to the client. Series stay whole, since half a line looks
 * like an outage; only a first series that alone is too long is cut.
 */
public final class Truncation {
  private final long maxSeries;
  private final long maxPoints;
  private long series;
  private long points;
  private long omitted;
  private boolean outOfPoints;

  /** Zero is no limit. */
  public Truncation(long maxSeries, long maxPoints) {
    this.maxSeries = maxSeries == 0 ? Long.MAX_VALUE : maxSeries;
    this.maxPoints = maxPoints == 0 ? Long.MAX_VALUE : maxPoints;
  }

  public static Truncation none() {
    return new Truncation(0, 0);
  }

  public boolean isLimited() {
    return maxSeries != Long.MAX_VALUE || limitsPoints();
  }

  boolean limitsPoints() {
    return maxPoints != Long.MAX_VALUE;
  }

  /** The most points that the next series may bring; zero if it is left out anyway. */
  long room() {
    return series == maxSeries || outOfPoints ? 0 : maxPoints - points;
  }

  /** Returns whether a series of this length is sent, cut to the {@link #room} from before. */
  boolean admit(long length) {
    long room = room();
    outOfPoints |= series < maxSeries && (room == 0 || length > room);
    if (room == 0 || (length > room && series > 0)) {
      omitted++;
      return false;
    }
    series++;
    points += Math.min(length, room);
    return true;
  }

  /** Empty if nothing was left out. */
  public Optional<String> warning() {
    if (omitted == 0 && !outOfPoints) {
      return Optional.empty();
    }
    return Optional.of(
        "Weir truncated this result to %d of %d series, at the limit of %s. Narrow the query, or add the parameter truncate=false."
            .formatted(
                series,
                series + omitted,
                outOfPoints
                    ? maxPoints + " points (query.limits.max_points)"
                    : maxSeries + " series (query.limits.max_series)"));
  }
}
