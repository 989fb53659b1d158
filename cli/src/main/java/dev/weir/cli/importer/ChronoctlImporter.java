package dev.weir.cli.importer;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Imports chronoctl's RollupRule, DropRule, DerivedLabel and DerivedMetric resources. */
final class ChronoctlImporter {
  private static final Set<String> OVER_ALL_POINTS =
      Set.of("min", "max", "last", "count", "count_samples");

  private final Draft draft;
  private boolean dropsRaw;
  private boolean keepsRaw;

  ChronoctlImporter(Draft draft) {
    this.draft = draft;
  }

  void convert(List<Fields> documents) {
    documents.forEach(this::convertResource);
    if (dropsRaw && keepsRaw) {
      draft.changed(
          "a series that fits a pass rule stays, even if a rule with drop_raw fits it too");
    }
  }

  private void convertResource(Fields resource) {
    resource.ignore("api_version");
    String kind = resource.required("kind");
    if (!List.of("RollupRule", "DropRule", "DerivedLabel", "DerivedMetric").contains(kind)) {
      draft.leftOut(resource.place(), "a " + kind + " has no equal in Weir");
      resource.skipRest();
      return;
    }
    Fields spec = resource.child("spec").orElse(resource);
    spec.ignore("name", "description", "created_at", "updated_at", "bucket_slug");
    String name =
        spec.text("slug").or(() -> spec.text("name")).filter(text -> !text.isBlank()).orElse(kind);
    try {
      switch (kind) {
        case "RollupRule" -> rollup(spec, name);
        case "DropRule" -> drop(spec, name);
        case "DerivedMetric" -> new ChronoctlMetrics(draft).convert(spec);
        default -> new ChronoctlLabels(draft).convert(spec);
      }
    } catch (UnsupportedException e) {
      draft.leftOut(spec.place(), String.valueOf(e.getMessage()));
      spec.skipRest();
    }
  }

  private void rollup(Fields spec, String name) {
    String match = ChronoctlLabels.match(spec);
    Map<String, Object> rule = Draft.keys("match", match);
    addLabelPolicy(spec, rule);
    addArithmetic(spec, rule);
    spec.text("metric_name").ifPresent(template -> rule.put("metric_name", template));
    spec.child("storage_policy")
        .flatMap(policy -> policy.text("resolution"))
        .ifPresent(interval -> rule.put("interval", interval));
    spec.text("interval").ifPresent(interval -> rule.put("interval", interval));
    boolean preview = word(spec, "mode").equals("preview");
    if (preview) {
      rule.put("preview", true);
    }
    draft.addRule(name, spec.place(), rule);
    boolean dropRaw = spec.flag("drop_raw");
    if (!preview && !dropRaw) {
      draft.addRule(name + "-raw", spec.place(), Draft.keys("match", match, "action", "pass"));
    }
    dropsRaw |= !preview && dropRaw;
    keepsRaw |= !preview && !dropRaw;
    if (spec.flag("add_metric_type_label")) {
      spec.leaveOut("add_metric_type_label", "no __rollup_type__ label is added");
    }
    if (spec.flag("skip_on_conflict")) {
      spec.leaveOut("skip_on_conflict", "Weir refuses rules that conflict");
    }
  }

  private static void addLabelPolicy(Fields spec, Map<String, Object> rule) {
    boolean expansive = spec.flag("expansive_match");
    List<String> keep = List.of();
    List<String> discard = List.of();
    for (Fields policy : spec.child("label_policy").stream().toList()) {
      keep = policy.texts("keep");
      discard = policy.texts("discard");
    }
    if (!keep.isEmpty()) {
      rule.put("by", keep.stream().filter(label -> !label.equals("__name__")).toList());
    }
    if (keep.isEmpty() || !discard.isEmpty()) {
      rule.put("without", discard);
    }
    if (expansive && !keep.isEmpty()) {
      rule.put("expansive_match", true);
    }
    Map<String, Object> replaced = Draft.keys();
    spec.child("graphite_label_policy").stream()
        .flatMap(policy -> policy.children("replace").stream())
        .forEach(entry -> replaced.put(entry.required("name"), entry.required("new_value")));
    if (!replaced.isEmpty()) {
      rule.put("graphite_replace", replaced);
    }
  }

  private void addArithmetic(Fields spec, Map<String, Object> rule) {
    String type = word(spec, "metric_type");
    String aggregate = word(spec, "aggregation");
    switch (type) {
      case "" -> {}
      case "counter" -> rule.put("type", "cumulative_counter");
      case "delta" -> rule.put("type", "delta_counter");
      case "cumulative_exponential_histogram", "delta_exponential_histogram" ->
          rule.put("match", rule.get("match") + " __metric_type__:" + type);
      case "distribution" -> {
        rule.put("type", "measurement");
        draft.changed(spec.place(), "a DISTRIBUTION is read as measurements");
      }
      default -> rule.put("type", type);
    }
    if (!aggregate.isEmpty()) {
      rule.put("aggregate", aggregate);
    }
    if (type.equals("gauge") && !OVER_ALL_POINTS.contains(aggregate)) {
      rule.put("gauge_value", "max");
    }
  }

  private void drop(Fields spec, String name) {
    String mode = word(spec, "mode");
    if (mode.equals("disabled")) {
      throw new UnsupportedException("the rule is disabled");
    }
    for (String condition : List.of("conditional_rate_based_drop", "value_based_drop")) {
      for (Fields settings : spec.child(condition).stream().toList()) {
        settings.skipRest();
        if (settings.flag("enabled")) {
          throw new UnsupportedException("Weir drops by name and label, and has no " + condition);
        }
      }
    }
    String match = ChronoctlLabels.match(spec);
    if (spec.flag("drop_nan_value") || match.equals(ChronoctlLabels.EVERYTHING)) {
      throw new UnsupportedException("Weir drops by name and label only");
    }
    Map<String, Object> rule = Draft.keys("match", match, "action", "drop");
    if (mode.equals("preview")) {
      rule.put("preview", true);
    }
    draft.addRule(name, spec.place(), rule);
  }

  private static String word(Fields spec, String key) {
    return spec.text(key).orElse("").toLowerCase(Locale.ROOT);
  }
}
