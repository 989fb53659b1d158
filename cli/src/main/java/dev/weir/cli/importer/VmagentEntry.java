package dev.weir.cli.importer;

import dev.weir.common.labels.Labels;
import dev.weir.common.rules.NameTemplate;
import dev.weir.common.yaml.Durations;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** One entry of vmagent's stream aggregation, which becomes a rule for each of its outputs. */
final class VmagentEntry {
  private static final String OUTPUT_STEPS = "output_relabel_configs";
  private static final String NAME_ONLY = "__name__:[^!\\s]\\S*";
  private static final String COUNTER_BY_NAME =
      "(.* )?__name__:[^!\\s]\\S*_(total|count|sum|bucket)( .*)?";

  private final Fields entry;
  private final Draft draft;
  private final Spellings spellings = new Spellings();
  private final VmagentRelabelling relabelling = new VmagentRelabelling(spellings);
  private final String interval;
  private final Duration dedupInterval;
  private boolean readsGauges;

  VmagentEntry(Fields entry, Draft draft) {
    this.entry = entry;
    this.draft = draft;
    interval = entry.required("interval");
    dedupInterval = entry.text("dedup_interval").map(VmagentEntry::duration).orElse(Duration.ZERO);
    if (entry.texts("outputs").isEmpty()) {
      entry.place().report("has no outputs", "add one, such as [total]");
    }
  }

  void convert(String name) {
    List<String> matches = matches();
    Map<String, Object> shared = labelKeys();
    List<Map<String, Object>> outputSteps = outputSteps();
    boolean lastOnly = deduplicates() && dedupInterval.equals(duration(interval));
    for (String output : entry.texts("outputs")) {
      String kind = output.replaceFirst("\\(.*", "");
      try {
        for (Map<String, Object> arithmetic : VmagentOutputs.rules(output, lastOnly)) {
          Map<String, Object> rule = Draft.keys("match", "", "interval", interval);
          rule.putAll(shared);
          rule.put("metric_name", metricName(kind));
          rule.putAll(arithmetic);
          append(rule, OUTPUT_STEPS, outputSteps);
          adapt(kind, rule);
          matches.forEach(match -> addRule(name + "-" + kind, match, new LinkedHashMap<>(rule)));
        }
      } catch (UnsupportedException e) {
        draft.leftOut(entry.place(), "the output " + output + ": " + e.getMessage());
      }
    }
    if (matches.stream().anyMatch(match -> match.matches("(.* )?__name__:\\S*_bucket( .*)?"))) {
      differs("an OTLP histogram is matched whole, by its name without _bucket");
    }
    if (spellings.respelledAny()) {
      differs(
          "names have underscores for dots and dashes; from OTLP they also gain a unit and _total");
    }
    noteSettings();
  }

  boolean deduplicates() {
    return !dedupInterval.isZero();
  }

  /** Whether a rule of it would count a silent series for as long as {@code gauge_hold}. */
  boolean readsGauges() {
    return readsGauges;
  }

  /** The labels that go before deduplication, and so are those that tell replicas apart. */
  Set<String> replicaLabels() {
    Set<String> labels = labels("drop_input_labels");
    for (Fields step : entry.children("input_relabel_configs")) {
      step.skipRest();
      String regex = String.join("|", step.texts("regex"));
      if (step.text("action").orElse("").equals("labeldrop") && regex.matches("\\(?[\\w|]+\\)?")) {
        labels.addAll(List.of(regex.replaceAll("[()]", "").split("\\|")));
      }
    }
    return labels;
  }

  /** Only what arrives as a gauge is forced to be a counter: a delta read as one would be wrong. */
  private void addRule(String name, String match, Map<String, Object> rule) {
    rule.put("match", match);
    if (rule.remove("type", VmagentOutputs.COUNTER) && !match.matches(COUNTER_BY_NAME)) {
      Map<String, Object> untyped = new LinkedHashMap<>(rule);
      untyped.put("match", match + " __metric_type__:gauge");
      untyped.put("type", VmagentOutputs.COUNTER);
      draft.addRule(name + "-untyped", entry.place(), untyped);
      rule.put("match", match + " __metric_type__:!gauge");
    }
    draft.addRule(name, entry.place(), rule);
  }

  /** Applies the entry's settings to one output's rule, and notes where the two still part. */
  private void adapt(String output, Map<String, Object> rule) {
    boolean counter = VmagentOutputs.COUNTER.equals(rule.get("type"));
    boolean gauge = "gauge".equals(rule.get("type"));
    readsGauges |= gauge;
    if (counter && !output.startsWith("rate") && countsFirstSamples()) {
      rule.putIfAbsent("first_sample", "count");
    }
    if (output.equals("histogram_bucket")) {
      differs("histogram_bucket becomes a native histogram, with no vmrange label");
    }
    if (output.equals("quantiles")) {
      differs("a quantile that lies between two samples is the lower one, not the nearer");
    }
    if ("increase".equals(rule.get("aggregate"))) {
      differs(output + " is 0 in a window without samples, where vmagent writes nothing");
    }
    if (deduplicates() && !counter && !gauge && !output.equals("last")) {
      differs(output + " takes every sample of a series, not the last of each dedup_interval");
    }
    if (!deduplicates() && (counter || gauge) && !labels("drop_input_labels").isEmpty()) {
      differs("series that differ only in drop_input_labels are added up, not taken for one");
    }
  }

  private List<String> matches() {
    List<String> matches =
        entry.texts("match").stream()
            .flatMap(selector -> Selector.toMatches(selector, spellings).stream())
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

  /** A step that is left out would change what is added up, so it takes its entry with it. */
  private Map<String, Object> labelKeys() {
    List<Map<String, Object>> steps = new ArrayList<>();
    for (Fields step : entry.children("input_relabel_configs")) {
      try {
        steps.addAll(relabelling.convert(step));
      } catch (UnsupportedException e) {
        step.skipRest();
        throw new UnsupportedException(
            "the entry, for its input_relabel_configs: " + e.getMessage());
      }
    }
    Set<String> dropped = labels("drop_input_labels");
    if (!steps.isEmpty() && !dropped.isEmpty()) {
      steps.add(0, Draft.keys("action", "labeldrop", "regex", String.join("|", dropped)));
      dropped.clear();
    }
    Map<String, Object> keys = Draft.keys();
    append(keys, "relabel_configs", steps);
    if (entry.texts("by").isEmpty()) {
      dropped.addAll(labels("without"));
      keys.put("without", List.copyOf(dropped));
    } else {
      keys.put("by", labels("by").stream().filter(label -> !dropped.contains(label)).toList());
      keys.put("expansive_match", true);
    }
    return keys;
  }

  private List<Map<String, Object>> outputSteps() {
    List<Map<String, Object>> steps = new ArrayList<>();
    for (Fields step : entry.children(OUTPUT_STEPS)) {
      try {
        steps.addAll(relabelling.convert(step));
      } catch (UnsupportedException e) {
        step.skipRest();
        draft.leftOut(step.place(), String.valueOf(e.getMessage()));
      }
    }
    return steps;
  }

  private String metricName(String output) {
    boolean nameless =
        entry.texts("without").contains(Labels.NAME)
            || entry.texts("drop_input_labels").contains(Labels.NAME);
    StringBuilder suffix = new StringBuilder(":" + interval);
    for (String key : List.of("by", "without")) {
      Set<String> labels = written(key);
      suffix.append(labels.isEmpty() ? "" : "_" + key + "_" + String.join("_", labels));
    }
    if (!entry.flag("keep_metric_names")) {
      return (nameless ? "" : NameTemplate.PLACEHOLDER) + spellings.metric(suffix + "_" + output);
    }
    if (nameless) {
      throw new UnsupportedException("it would have no name");
    }
    return NameTemplate.PLACEHOLDER;
  }

  private Set<String> labels(String key) {
    return written(key).stream()
        .map(spellings::label)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  private Set<String> written(String key) {
    Set<String> labels = new TreeSet<>(entry.texts(key));
    labels.remove(Labels.NAME);
    return labels;
  }

  private boolean countsFirstSamples() {
    return entry
        .text("ignore_first_sample_interval")
        .map(text -> duration(text).isZero())
        .orElse(false);
  }

  private void noteSettings() {
    entry.leaveOut("staleness_interval", "set stale_after, which holds for all rules");
    if (!countsFirstSamples()) {
      entry.leaveOut(
          "ignore_first_sample_interval", "Weir judges each first sample; see first_sample");
    }
    if (!entry.text("ignore_first_intervals").orElse("0").equals("0")) {
      entry.leaveOut("ignore_first_intervals", "Weir keeps its state through a restart");
    }
    leaveOutIfOn("flush_on_shutdown", "the open window survives a restart");
    leaveOutIfOn("ignore_old_samples", "a late sample joins the oldest open window");
    leaveOutIfOn("no_align_flush_to_interval", "windows are always aligned");
    // Weir's windows always follow the samples' timestamps.
    entry.ignore("enable_windows", "keep_metric_names");
  }

  private void leaveOutIfOn(String flag, String reason) {
    if (entry.flag(flag)) {
      entry.leaveOut(flag, reason);
    }
  }

  private void differs(String difference) {
    draft.changed(entry.place(), difference);
  }

  private static void append(
      Map<String, Object> rule, String key, List<Map<String, Object>> steps) {
    if (!steps.isEmpty()) {
      List<Object> all = new ArrayList<>((List<?>) rule.getOrDefault(key, List.of()));
      all.addAll(steps);
      rule.put(key, all);
    }
  }

  /** Go lets a zero go without its unit. */
  private static Duration duration(String text) {
    return text.equals("0") ? Duration.ZERO : Durations.parse(text);
  }
}
