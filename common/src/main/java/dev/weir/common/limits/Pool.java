package dev.weir.common.limits;

import dev.weir.common.labels.Labels;
import dev.weir.common.rules.Glob;
import dev.weir.common.rules.Match;
import java.util.List;
import java.util.Optional;

/**
 * Some outputs, and their part of the capacity.
 *
 * @param match an output belongs if it fits any of these, or there are none
 * @param share from 0 to 1
 */
public record Pool(
    String name,
    Optional<Glob> tenant,
    List<Match> match,
    double share,
    List<Match> highPriority,
    List<Match> lowPriority,
    Thresholds thresholds) {

  /** The most series in the cluster, however much capacity is free. Infinite where unset. */
  public record Thresholds(double all, double defaultAndLow, double low) {}

  /** An output that fits both lists has high priority. */
  public Priority priorityOf(Labels output) {
    if (fitsAny(highPriority, output)) {
      return Priority.HIGH;
    }
    return fitsAny(lowPriority, output) ? Priority.LOW : Priority.DEFAULT;
  }

  boolean holds(byte[] outputTenant, Labels output) {
    return (tenant.isEmpty() || tenant.get().matches(outputTenant, 0, outputTenant.length))
        && (match.isEmpty() || fitsAny(match, output));
  }

  private static boolean fitsAny(List<Match> matches, Labels output) {
    for (int i = 0; i < matches.size(); i++) {
      if (matches.get(i).matchesLabels(output)) {
        return true;
      }
    }
    return false;
  }
}
