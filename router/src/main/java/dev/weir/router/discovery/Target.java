package dev.weir.router.discovery;

import dev.weir.common.relabel.RelabelStep;
import dev.weir.router.fetch.PageRequest;
import java.time.Duration;
import java.util.List;
import java.util.SortedMap;

/**
 * One page to scrape, with every setting resolved.
 *
 * @param tenant empty for none
 * @param sampleLimit 0 for none
 */
public record Target(
    PageRequest request,
    SortedMap<String, String> labels,
    String tenant,
    Duration interval,
    boolean honorLabels,
    boolean honorTimestamps,
    int sampleLimit,
    List<RelabelStep> metricRelabelConfigs,
    boolean trackTimestampsStaleness) {

  /** A target whose series get no stale markers if they have their own timestamps. */
  public Target(
      PageRequest request,
      SortedMap<String, String> labels,
      String tenant,
      Duration interval,
      boolean honorLabels,
      boolean honorTimestamps,
      int sampleLimit,
      List<RelabelStep> metricRelabelConfigs) {
    this(
        request,
        labels,
        tenant,
        interval,
        honorLabels,
        honorTimestamps,
        sampleLimit,
        metricRelabelConfigs,
        false);
  }

  /** The same for as long as it is the same target, and on every router. Not for a log. */
  public String key() {
    return tenant + " " + request + "?" + request.query() + " " + labels;
  }

  @Override
  public String toString() {
    return request + " (job " + labels.getOrDefault("job", "") + ")";
  }
}
