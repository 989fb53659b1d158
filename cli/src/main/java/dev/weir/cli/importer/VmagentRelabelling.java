package dev.weir.cli.importer;

import com.google.re2j.Pattern;
import dev.weir.common.labels.Labels;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.stream.Collectors;

/**
 * Rewrites vmagent's relabelling, which extends Prometheus's, as plain Prometheus steps. An {@code
 * if} becomes steps that set a temporary label, which the step itself then asks for.
 */
final class VmagentRelabelling {
  private static final java.util.regex.Pattern LABEL_REFERENCE =
      java.util.regex.Pattern.compile("\\{\\{([^{}]+)}}");

  private final Spellings spellings;
  private int temporaries;

  VmagentRelabelling(Spellings spellings) {
    this.spellings = spellings;
  }

  /** Throws {@link UnsupportedException} if no steps do the same. */
  List<Map<String, Object>> convert(Fields step) {
    Map<String, Object> keys = plainStep(step);
    List<Map<String, Object>> steps = new ArrayList<>();
    if (step.has("if")) {
      confine(keys, addCondition(step.texts("if"), steps));
    }
    steps.add(keys);
    return steps;
  }

  private Map<String, Object> plainStep(Fields step) {
    String action = step.text("action").orElse("replace");
    List<String> sources = step.texts("source_labels").stream().map(spellings::label).toList();
    Map<String, Object> keys = Draft.keys();
    switch (action) {
      case "replace", "keep", "drop", "keepequal", "dropequal", "lowercase", "uppercase" -> {}
      case "labelmap", "labeldrop", "labelkeep" -> sources = List.of();
      case "keep_metrics", "drop_metrics" -> {
        action = action.substring(0, 4);
        sources = List.of(Labels.NAME);
      }
      case "keep_if_equal", "drop_if_equal" -> {
        if (sources.size() != 2) {
          throw new UnsupportedException("Weir compares two labels at a time");
        }
        action = action.substring(0, 4) + "equal";
        keys.put("target_label", sources.get(1));
        sources = sources.subList(0, 1);
      }
      case "hashmod" -> throw new UnsupportedException("Weir's hashmod has another hash");
      default -> throw new UnsupportedException("Weir has no action " + action);
    }
    if (!action.equals("replace")) {
      keys.put("action", action);
    }
    if (!sources.isEmpty()) {
      keys.put("source_labels", sources);
    }
    step.text("separator").ifPresent(separator -> keys.put("separator", separator));
    if (step.has("regex")) {
      String regex = String.join("|", step.texts("regex"));
      boolean ofNames = action.startsWith("label") || sources.equals(List.of(Labels.NAME));
      keys.put("regex", ofNames ? spellings.regex(regex) : regex);
    }
    step.text("target_label")
        .ifPresent(label -> keys.put("target_label", spellings.template(label)));
    step.text("replacement").ifPresent(text -> addReplacement(keys, text));
    return keys;
  }

  private void addReplacement(Map<String, Object> keys, String written) {
    String text = written.contains("{{") ? readLabelsInto(keys, written) : written;
    boolean givesName =
        Labels.NAME.equals(keys.get("target_label")) || "labelmap".equals(keys.get("action"));
    keys.put("replacement", givesName ? spellings.template(text) : text);
  }

  /** Makes a group of each <code>{{label}}</code>, and returns the replacement that uses them. */
  private String readLabelsInto(Map<String, Object> keys, String replacement) {
    if (keys.containsKey("regex") || replacement.contains("$")) {
      throw new UnsupportedException("a replacement may have {{labels}} or groups, but not both");
    }
    List<String> labels = new ArrayList<>();
    String withGroups =
        LABEL_REFERENCE
            .matcher(replacement)
            .replaceAll(
                reference -> {
                  labels.add(spellings.label(reference.group(1)));
                  return Matcher.quoteReplacement("${" + labels.size() + "}");
                });
    keys.put("source_labels", labels);
    keys.put("separator", "\t");
    keys.put("regex", labels.stream().map(label -> "(.*)").collect(Collectors.joining("\\t")));
    return withGroups;
  }

  /** Adds the steps after which the returned label is "1" if any selector fits. */
  private String addCondition(List<String> selectors, List<Map<String, Object>> steps) {
    String fits = temporary();
    for (String selector : selectors) {
      for (List<Selector.Filter> filters : Selector.parse(selector, spellings)) {
        List<String> found = new ArrayList<>();
        List<String> wanted = new ArrayList<>();
        for (Selector.Filter filter : filters) {
          String label = filters.size() == 1 && !filter.negated() ? fits : temporary();
          String regex = filter.regex() ? filter.value() : Pattern.quote(filter.value());
          steps.add(flag(List.of(filter.label()), regex, label));
          found.add(label);
          wanted.add(filter.negated() ? "" : "1");
        }
        if (!found.contains(fits)) {
          steps.add(flag(found, String.join(";", wanted), fits));
        }
      }
    }
    return fits;
  }

  private static void confine(Map<String, Object> keys, String condition) {
    if (!List.of("replace", "keep", "drop").contains(keys.getOrDefault("action", "replace"))) {
      throw new UnsupportedException("an if can be carried over for replace, keep and drop only");
    }
    if (keys.getOrDefault("replacement", "").toString().matches("(?s).*\\$\\{?0.*")) {
      throw new UnsupportedException("$0 cannot go with an if");
    }
    List<Object> sources = new ArrayList<>(List.of(condition));
    if (keys.get("source_labels") instanceof List<?> own) {
      sources.addAll(own);
    }
    String separator =
        sources.size() == 1 ? "" : Pattern.quote(keys.getOrDefault("separator", ";").toString());
    keys.put("source_labels", sources);
    keys.put("regex", "1" + separator + "(?:" + keys.getOrDefault("regex", "(.*)") + ")");
  }

  private static Map<String, Object> flag(List<String> sources, String regex, String target) {
    return Draft.keys(
        "source_labels", sources, "regex", regex, "target_label", target, "replacement", "1");
  }

  private String temporary() {
    return "__tmp_if" + ++temporaries;
  }
}
