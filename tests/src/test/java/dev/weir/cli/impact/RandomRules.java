package dev.weir.cli.impact;

import dev.weir.common.config.ConfigException;
import dev.weir.common.config.ConfigLoader;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Configurations for a {@link Fleet}. */
final class RandomRules {
  private RandomRules() {}

  static String config(Dice dice) {
    while (true) {
      String yaml =
          "unmatched: "
              + dice.pick("rollup", "rollup", "pass", "pass", "pass", "drop")
              + "\n"
              + dice.pick(
                  "",
                  "",
                  "drop_labels: [pod]\n",
                  "drop_labels: [pod, instance, zone]\n",
                  "drop_labels: []\n",
                  "interval: 30s\n")
              + (dice.oneIn(3) ? relabelling(dice) + "\n" : "")
              + "rules:\n"
              + Stream.generate(() -> "  - {" + rule(dice) + "}\n")
                  .limit(dice.below(6))
                  .collect(Collectors.joining());
      try {
        ConfigLoader.parse(yaml);
        return yaml;
      } catch (ConfigException contradictory) {
        continue;
      }
    }
  }

  private static String relabelling(Dice dice) {
    if (dice.oneIn(3)) {
      return dice.pick(
          "external_labels: {zone: eu}",
          "external_labels: {site: one}",
          "derived_labels: [{label: zone, from: [{match: 'job:pay', value: us}]}]",
          "derived_labels: [{label: route, existing: override, from: [{match: '__name__:queue*', value: /a}]}]");
    }
    return dice.pick("", "output_")
        + "relabel_configs: [{"
        + dice.pick(
            "action: labeldrop, regex: route",
            "action: labeldrop, regex: 'z.*'",
            "action: labelmap, regex: instance, replacement: zone",
            "action: drop, source_labels: [__name__, route], regex: 'errors_total;/a'",
            "action: keep, source_labels: [job], regex: cart",
            "source_labels: [zone], regex: us, target_label: zone, replacement: eu",
            "source_labels: [__name__], regex: errors_total, target_label: __name__, replacement: requests_total")
        + "}]";
  }

  private static String rule(Dice dice) {
    String name =
        dice.pick(
            "requests_total",
            "errors_total",
            "*_total",
            "queue_depth",
            "heap_bytes",
            "{queue_depth,heap_bytes}",
            "page_faults",
            "wait_seconds*",
            "wait_seconds_bucket",
            "pause*",
            "*");
    String filter =
        dice.oneIn(3)
            ? dice.pick(
                " job:cart",
                " !job:cart",
                " zone:eu",
                " zone:!eu",
                " !zone:*",
                " pod:p[0-3]",
                " job:c*",
                " __metric_type__:gauge")
            : "";
    String match = "match: '__name__:" + name + filter + "', ";
    if (dice.oneIn(4)) {
      return match + "action: " + dice.pick("pass", "pass", "pass", "raw", "drop");
    }
    String labels =
        dice.oneIn(2)
            ? "without: [" + dice.some(2, "pod", "instance", "route", "zone") + "]"
            : "by: ["
                + dice.some(2, "job", "route", "zone", "instance")
                + "], expansive_match: "
                + dice.oneIn(2);
    String usual =
        name.equals("page_faults")
            ? ", type: counter"
            : name.contains("heap") ? ", aggregate: max" : "";
    return match
        + labels
        + dice.pick(
            usual,
            usual,
            usual,
            usual,
            ", aggregate: min",
            ", aggregate: mean",
            ", aggregate: [sum, count]",
            ", type: gauge",
            ", type: counter",
            ", interval: 15s",
            ", interval: 5m",
            ", preview: true",
            ", metric_name: requests_total",
            ", metric_name: '{{ .MetricName }}_x'",
            ", tenant: other");
  }
}
