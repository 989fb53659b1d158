package dev.weir.cli.importer;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The arithmetic of vmagent's outputs. vmagent knows no types: each output says how it reads a
 * sample, which is Weir's {@code type}.
 */
final class VmagentOutputs {
  static final String COUNTER = "cumulative_counter";

  private static final String GAUGE = "gauge";
  private static final String MEASUREMENT = "measurement";

  private VmagentOutputs() {}

  /**
   * Returns the keys of each rule that the output takes.
   *
   * @param lastOnly whether deduplication leaves one sample of a series in a window, which is how
   *     Weir reads a gauge
   */
  static List<Map<String, Object>> rules(String output, boolean lastOnly) {
    if (!output.matches("quantiles\\(.*\\)")) {
      return List.of(
          (lastOnly ? ofLastSamples(output) : Optional.<Map<String, Object>>empty())
              .orElseGet(() -> ofAllSamples(output)));
    }
    List<Map<String, Object>> rules = new ArrayList<>();
    for (String quantile :
        output.substring("quantiles(".length(), output.length() - 1).split(",", -1)) {
      Map<String, Object> rule = Draft.keys("type", lastOnly ? GAUGE : MEASUREMENT);
      rule.putAll(Quantiles.keysFor(quantile));
      rules.add(rule);
    }
    return rules;
  }

  private static Map<String, Object> ofAllSamples(String output) {
    Map<String, Object> rule =
        switch (output) {
          case "total", "total_prometheus" -> total(COUNTER, "sum");
          case "increase", "increase_prometheus" -> reading(COUNTER, "increase");
          case "rate_sum", "rate_avg" -> reading(COUNTER, output);
          case "sum_samples" -> reading(MEASUREMENT, "window_sum");
          case "sum_samples_total" -> total(MEASUREMENT, "signed_sum");
          case "count_samples" -> reading(MEASUREMENT, "increase");
          case "count_series" -> reading(GAUGE, "count");
          case "min", "max", "last" -> reading(MEASUREMENT, output);
          case "avg" -> reading(MEASUREMENT, "mean");
          case "stddev" -> reading(MEASUREMENT, "stdev");
          case "stdvar" -> reading(MEASUREMENT, "variance");
          case "histogram_bucket" -> total(MEASUREMENT, "histogram");
          default -> throw new UnsupportedException("Weir has no such aggregation");
        };
    if (output.endsWith("_prometheus")) {
      rule.put("first_sample", "baseline");
    }
    return rule;
  }

  /** A gauge's min and max look at every point, while its percentiles take one of each series. */
  private static Optional<Map<String, Object>> ofLastSamples(String output) {
    Map<String, String> aggregates =
        Map.of(
            "sum_samples",
            "sum",
            "count_samples",
            "count",
            "min",
            "p0",
            "max",
            "p100",
            "avg",
            "mean",
            "stddev",
            "stdev",
            "stdvar",
            "variance");
    return Optional.ofNullable(aggregates.get(output)).map(word -> reading(GAUGE, word));
  }

  /** The default, a delayed zero, would take the place of vmagent's first value. */
  private static Map<String, Object> total(String type, String aggregate) {
    return Draft.keys("type", type, "aggregate", aggregate, "zero_injection", "immediate");
  }

  private static Map<String, Object> reading(String type, String aggregate) {
    return Draft.keys("type", type, "aggregate", aggregate);
  }
}
