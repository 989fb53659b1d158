package dev.weir.cli.importer;

import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.rules.NameTemplate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Imports vmagent's stream aggregation: a rule for each output of each entry. */
final class VmagentImporter {
  private static final String NAME_ONLY = "__name__:[^!\\s]\\S*";
  private static final String COUNTER_BY_NAME =
      "(.* )?__name__:[^!\\s]\\S*_(total|count|sum|bucket)( .*)?";

  private final Draft draft;
  private final QuantileLabels quantiles;
  private final VmagentRelabelling relabelling;

  VmagentImporter(Draft draft) {
    this.draft = draft;
    this.quantiles = new QuantileLabels(draft);
    this.relabelling = new VmagentRelabelling(draft);
  }

  void convert(List<Fields> documents) {
    draft.set("drop_labels", List.of());
    draft.changed(
        "series that no rule matches keep their labels, but are written once an interval");
    int position = 0;
    for (Fields document : documents) {
      for (Fields entry : document.items()) {
        position++;
        try {
          convertEntry(entry, entry.text("name").orElse("vmagent-" + position));
        } catch (UnsupportedException | InvalidValueException e) {
          draft.leftOut(entry.place(), String.valueOf(e.getMessage()));
          entry.skipRest();
        }
      }
    }
    relabelling.finish();
  }

  private void convertEntry(Fields entry, String name) {
    String interval = entry.required("interval");
    if (entry.texts("outputs").isEmpty()) {
      entry.place().report("has no outputs", "add one, such as [total]");
    }
    List<String> matches = matches(entry);
    Map<String, Object> labels = labelKeys(entry);
    boolean keepsNames = entry.flag("keep_metric_names");
    List<String> suffixes = new ArrayList<>();
    for (String output : entry.texts("outputs")) {
      String kind = output.replaceFirst("\\(.*", "");
      String suffix = keepsNames ? "" : ":" + interval + labelsInName(entry) + "_" + kind;
      suffixes.add(suffix);
      try {
        for (Map<String, Object> arithmetic :
            arithmetic(entry, output, NameTemplate.PLACEHOLDER + suffix)) {
          for (String match : matches) {
            Map<String, Object> rule = Draft.keys("match", match, "interval", interval);
            rule.putAll(labels);
            rule.putAll(arithmetic);
            addRule(name + "-" + kind, entry, match, rule);
          }
        }
      } catch (UnsupportedException e) {
        draft.leftOut(entry.place(), "the output " + output + ": " + e.getMessage());
      }
    }
    if (matches.stream().anyMatch(match -> match.matches("(.* )?__name__:\\S*_bucket( .*)?"))) {
      draft.changed(
          entry.place(), "an OTLP histogram is matched whole, by its name without _bucket");
    }
    relabelling.add(entry, suffixes);
    noteSettings(entry);
  }

  /** Only what arrives as a gauge is forced to be a counter: a delta read as one would be wrong. */
  private void addRule(String name, Fields entry, String match, Map<String, Object> rule) {
    if (rule.remove("type", "cumulative_counter") && !match.matches(COUNTER_BY_NAME)) {
      Map<String, Object> untyped = new LinkedHashMap<>(rule);
      untyped.put("match", match + " __metric_type__:gauge");
      untyped.put("type", "cumulative_counter");
      draft.addRule(name + "-untyped", entry.place(), untyped);
      rule.put("match", match + " __metric_type__:!gauge");
    }
    draft.addRule(name, entry.place(), rule);
  }

  private static List<String> matches(Fields entry) {
    List<String> matches =
        entry.texts("match").stream()
            .flatMap(selector -> Selector.toMatches(selector).stream())
            .distinct()
            .toList();
    if (matches.size() > 1 && matches.stream().allMatch(match -> match.matches(NAME_ONLY))) {
      return List.of(
          matches.stream()
              .map(match -> match.substring("__name__:".length()))
              .collect(Collectors.joining(",", "__name__:{", "}")));
    }
    return matches.isEmpty() ? List.of("__name__:*") : matches;
  }

  private static Map<String, Object> labelKeys(Fields entry) {
    Set<String> dropped = labels(entry, "drop_input_labels");
    if (entry.texts("by").isEmpty()) {
      dropped.addAll(labels(entry, "without"));
      return Draft.keys("without", List.copyOf(dropped));
    }
    Set<String> kept = labels(entry, "by");
    kept.removeAll(dropped);
    return Draft.keys("by", List.copyOf(kept), "expansive_match", true);
  }

  private static String labelsInName(Fields entry) {
    StringBuilder part = new StringBuilder();
    for (String key : List.of("by", "without")) {
      Set<String> labels = labels(entry, key);
      part.append(labels.isEmpty() ? "" : "_" + key + "_" + String.join("_", labels));
    }
    return part.toString();
  }

  private static Set<String> labels(Fields entry, String key) {
    Set<String> labels = new TreeSet<>(entry.texts(key));
    labels.remove("__name__");
    return labels;
  }

  private List<Map<String, Object>> arithmetic(Fields entry, String output, String metricName) {
    List<Map<String, Object>> rules = new ArrayList<>();
    if (output.matches("quantiles\\(.*\\)")) {
      for (String quantile :
          output.substring("quantiles(".length(), output.length() - 1).split(",", -1)) {
        Map<String, Object> rule = Draft.keys("type", "measurement");
        rule.putAll(quantiles.keysFor(quantile, metricName, entry.place()));
        rules.add(rule);
      }
      return rules;
    }
    Map<String, Object> rule = equivalent(output);
    if (output.endsWith("_prometheus")) {
      rule.put("first_sample", "baseline");
    }
    if (output.equals("histogram_bucket")) {
      draft.changed(
          entry.place(), "histogram_bucket becomes a native histogram, with no vmrange label");
    }
    if (output.startsWith("sum_samples")) {
      draft.changed(entry.place(), output + " leaves out negative values");
    }
    if (output.equals("count_series")) {
      draft.changed(entry.place(), "count_series counts a silent series for gauge_hold longer");
    }
    if (rule.containsValue("increase") || rule.containsValue("rate")) {
      draft.changed("increases, rates, and sums and counts of samples are 0 in an empty window");
    }
    rule.put("metric_name", metricName);
    return List.of(rule);
  }

  /** vmagent knows no types: each output says how it reads a sample, which is Weir's override. */
  private static Map<String, Object> equivalent(String output) {
    return switch (output) {
      case "total", "total_prometheus" -> reading("cumulative_counter", "sum");
      case "increase", "increase_prometheus" -> reading("cumulative_counter", "increase");
      case "rate_sum" -> reading("cumulative_counter", "rate");
      case "sum_samples" -> reading("delta_counter", "increase");
      case "sum_samples_total" -> reading("delta_counter", "sum");
      case "count_samples" -> reading("measurement", "increase");
      case "count_series" -> reading("gauge", "count");
      case "min", "max", "last" -> reading("measurement", output);
      case "avg" -> reading("measurement", "mean");
      case "stddev" -> reading("measurement", "stdev");
      case "histogram_bucket" -> reading("measurement", "histogram");
      case "rate_avg" ->
          throw new UnsupportedException("divide rate_sum by count_series in the query");
      case "stdvar" -> throw new UnsupportedException("square stddev in the query");
      default -> throw new UnsupportedException("Weir has no such aggregation");
    };
  }

  private static Map<String, Object> reading(String type, String aggregate) {
    return Draft.keys("type", type, "aggregate", aggregate);
  }

  private void noteSettings(Fields entry) {
    if (entry.has("drop_input_labels")) {
      draft.changed(
          entry.place(),
          "series that differ only in drop_input_labels are added up, not taken for one");
    }
    entry.leaveOut("dedup_interval", "Weir ignores a repeated point, but does not merge replicas");
    entry.leaveOut("staleness_interval", "set stale_after, which holds for all rules");
    entry.leaveOut(
        "ignore_first_sample_interval", "Weir judges each first sample; see first_sample");
    entry.leaveOut("ignore_first_intervals", "Weir keeps its state through a restart");
    entry.leaveOut("flush_on_shutdown", "the open window survives a restart");
    entry.leaveOut("ignore_old_samples", "a late sample joins the oldest open window");
    entry.leaveOut("no_align_flush_to_interval", "windows are always aligned");
    entry.leaveOut("enable_windows", "windows always follow the samples' timestamps");
    entry.leaveOut(
        "input_relabel_configs",
        "relabel_configs hold for all series, so add the steps there if that suits");
  }
}
