package dev.weir.cli.importer;

import dev.weir.common.relabel.Regex;
import dev.weir.common.rules.NameTemplate;
import dev.weir.common.yaml.Value;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Writes the rules that give timers statsd_exporter's series: {@code _sum}, {@code _count}, and
 * either a summary's quantiles or a histogram.
 */
final class Observers {
  private static final String TIMERS = "__metric_source__:statsd __metric_type__:measurement";

  static final Shape SUMMARY = new Shape(false, List.of("0.5", "0.9", "0.99"));

  /** What a timer becomes. A histogram remembers the quantiles for a mapping that is a summary. */
  record Shape(boolean histogram, List<String> quantiles) {
    Shape overriddenBy(Fields owner) {
      return new Shape(
          typeOf(owner).map("histogram"::equals).orElse(histogram),
          quantilesOf(owner).orElse(quantiles));
    }

    private Shape written() {
      return histogram ? new Shape(true, List.of()) : this;
    }
  }

  private final Draft draft;
  private final Value origin;
  private final Shape usual;
  private final Map<Shape, Set<String>> namesByShape = new LinkedHashMap<>();

  Observers(Draft draft, Value origin, Shape usual) {
    this.draft = draft;
    this.origin = origin;
    this.usual = usual.written();
  }

  void add(Value mapping, String nameTemplate, Shape given) {
    Shape shape = given.written();
    if (shape.equals(usual)) {
      return;
    }
    String names = Regex.expand(nameTemplate, group -> "*");
    if (names.matches("[*_]*")) {
      draft.leftOut(mapping, "its own observer settings, since its name could be any name");
    } else {
      namesByShape.computeIfAbsent(shape, key -> new LinkedHashSet<>()).add(names);
    }
  }

  void finish() {
    rule(
        "timer-sum",
        TIMERS,
        Draft.keys("aggregate", "signed_sum", "metric_name", NameTemplate.PLACEHOLDER + "_sum"));
    rule(
        "timer-count",
        TIMERS,
        Draft.keys(
            "aggregate", "count_samples", "metric_name", NameTemplate.PLACEHOLDER + "_count"));
    StringBuilder others = new StringBuilder(TIMERS);
    namesByShape.forEach(
        (shape, names) -> {
          String glob =
              names.size() == 1 ? String.join("", names) : "{" + String.join(",", names) + "}";
          rules(shape, others + " __name__:" + glob);
          others.append(" __name__:!").append(glob);
        });
    rules(usual, others.toString());
  }

  private void rules(Shape shape, String match) {
    if (shape.histogram()) {
      rule("timer-histogram", match, Draft.keys("aggregate", "histogram"));
      draft.changed("histograms are native: query NAME in place of NAME_bucket, and drop le");
      return;
    }
    draft.changed("a summary's quantiles cover one interval, not ten minutes");
    for (String quantile : shape.quantiles()) {
      try {
        Map<String, Object> keys = Quantiles.keysFor(quantile);
        rule("timer-" + keys.get("aggregate"), match, keys);
      } catch (UnsupportedException e) {
        draft.leftOut(origin, String.valueOf(e.getMessage()));
      }
    }
  }

  private void rule(String name, String match, Map<String, Object> arithmetic) {
    Map<String, Object> keys = Draft.keys("match", match);
    keys.putAll(arithmetic);
    draft.addRule(name, origin, keys);
  }

  /** Older files call it timer_type, and put the quantiles and buckets beside it. */
  private static Optional<String> typeOf(Fields owner) {
    for (String key : List.of("histogram_options", "buckets")) {
      owner.leaveOut(key, "native histograms choose their own buckets");
    }
    return owner.text("observer_type").or(() -> owner.text("timer_type"));
  }

  private static Optional<List<String>> quantilesOf(Fields owner) {
    Optional<Fields> options = owner.child("summary_options");
    options.ifPresent(found -> found.ignore("age_buckets", "buf_cap"));
    options.ifPresent(found -> found.leaveOut("max_age", "quantiles cover the rule's interval"));
    List<Fields> objectives = options.orElse(owner).children("quantiles");
    objectives.forEach(objective -> objective.ignore("error"));
    List<String> quantiles =
        objectives.stream().map(objective -> objective.required("quantile")).sorted().toList();
    return quantiles.isEmpty() ? Optional.empty() : Optional.of(quantiles);
  }
}
