package dev.weir.loadtest.traffic;

import static dev.weir.loadtest.console.RunOptions.require;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Which series exist. Every pod has the same metrics, each with 50 sets of attributes, and the pods
 * of one service roll up together.
 *
 * @param podInPoints whether each point names its pod, so that no two pods share attribute bytes
 */
public record Shape(List<Points> metrics, int pods, int services, boolean podInPoints) {
  static final int SERIES_PER_METRIC = 50;
  private static final int STANDARD_METRICS = 20;
  private static final int STANDARD_POD_SERIES = STANDARD_METRICS * SERIES_PER_METRIC;
  private static final long MAX_SERIES = 100_000_000;

  /** Pods of 1,000 series each. */
  public static Shape standard(Points points, long series, long outputs, boolean podInPoints) {
    require(
        series > 0 && series <= MAX_SERIES && series % STANDARD_POD_SERIES == 0,
        "--series must be a multiple of 1000 (one pod's series), up to " + MAX_SERIES);
    require(
        outputs > 0 && outputs % STANDARD_POD_SERIES == 0,
        "--outputs must be a multiple of 1000 (one service's outputs)");
    return new Shape(
        Collections.nCopies(STANDARD_METRICS, points),
        (int) (series / STANDARD_POD_SERIES),
        (int) (Math.min(outputs, series) / STANDARD_POD_SERIES),
        podInPoints);
  }

  public int seriesPerPod() {
    return metrics.size() * SERIES_PER_METRIC;
  }

  public long series() {
    return (long) pods * seriesPerPod();
  }

  public long outputs() {
    return (long) services * seriesPerPod();
  }

  /** The attributes of each point of a metric. */
  List<Map<String, String>> attributeSets() {
    List<Map<String, String>> sets = new ArrayList<>();
    for (int i = 0; i < SERIES_PER_METRIC; i++) {
      Map<String, String> attributes = new LinkedHashMap<>();
      attributes.put("route", "/api/v1/items/" + i / 10);
      attributes.put("method", i % 2 == 0 ? "GET" : "POST");
      attributes.put("status", Integer.toString(200 + i % 10 / 2));
      if (podInPoints) {
        attributes.put("pod", Template.POD_NAME);
      }
      sets.add(attributes);
    }
    return sets;
  }
}
