package dev.weir.cli.importer;

import dev.weir.common.yaml.Value;
import java.math.BigDecimal;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Gives percentiles the shape that the peers write, {@code name{quantile="0.99"}}. Each has a rule
 * with a marked name, and output relabelling turns the mark into the label.
 */
final class QuantileLabels {
  private final Draft draft;
  private final Set<String> marks = new HashSet<>();

  QuantileLabels(Draft draft) {
    this.draft = draft;
  }

  /** Returns the keys of the rule that writes one quantile, from 0 to 1, as {@code metricName}. */
  Map<String, Object> keysFor(String quantile, String metricName, Value origin) {
    BigDecimal exact = parse(quantile);
    String label = exact.toPlainString();
    String mark = ":quantile_" + label.replace('.', '_');
    if (marks.add(mark)) {
      relabel(origin, mark, "quantile", label);
      relabel(origin, mark, "__name__", "$1");
    }
    return Draft.keys(
        "aggregate",
        "p" + exact.movePointRight(2).toPlainString(),
        "metric_name",
        metricName + mark);
  }

  private void relabel(Value origin, String mark, String target, String replacement) {
    draft.add(
        "output_relabel_configs",
        origin,
        Draft.keys(
            "source_labels",
            List.of("__name__"),
            "regex",
            "(.+)" + mark,
            "target_label",
            target,
            "replacement",
            replacement));
  }

  private static BigDecimal parse(String quantile) {
    if (!quantile.strip().matches("0?\\.\\d{1,8}|0|1(\\.0*)?")) {
      throw new UnsupportedException("\"" + quantile + "\" is not a quantile from 0 to 1");
    }
    return new BigDecimal(quantile.strip()).stripTrailingZeros();
  }
}
