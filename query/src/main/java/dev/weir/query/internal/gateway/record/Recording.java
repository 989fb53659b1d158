package dev.weir.query.internal.gateway.record;

import java.util.List;

/**
 * What a gateway has seen, as it is stored and served. Times are seconds since the epoch.
 *
 * @param watchedSeconds how long it has been running in all, which leaves out its downtime
 * @param forgotten how many queries there was no room for
 */
public record Recording(
    int version,
    long watchingSince,
    long watchedSeconds,
    long forgotten,
    List<Query> gatewayQueries) {
  static final int VERSION = 1;

  /**
   * The queries of one tenant and dashboard that differ only in the values that they match.
   *
   * @param query one of them, as it was written
   * @param dashboard its UID; empty for none, as is {@code panel}
   * @param listing whether it lists series or a label's values, in the form of a Grafana variable
   * @param reads what they come to over stored series: a few as they are, or one that covers all
   * @param metrics those that they name, and {@code labels} those that they match, group or join by
   * @param seconds how long they took in all
   */
  public record Query(
      String tenant,
      String query,
      String dashboard,
      String panel,
      boolean alert,
      boolean listing,
      List<String> reads,
      String general,
      List<String> metrics,
      List<String> labels,
      long count,
      double seconds,
      long lastSeen) {}
}
