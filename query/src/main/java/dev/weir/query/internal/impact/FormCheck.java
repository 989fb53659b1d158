package dev.weir.query.internal.impact;

import dev.weir.common.config.Config;
import dev.weir.common.frame.SampleType;
import dev.weir.common.relabel.DerivedLabel;
import dev.weir.common.rules.Action;
import dev.weir.common.rules.Rule;
import dev.weir.query.internal.impact.Loss.Kind;
import dev.weir.query.internal.impact.Relabelling.Edit;
import dev.weir.query.internal.promql.Matcher;
import dev.weir.query.internal.read.LabelNeed;
import dev.weir.query.internal.read.Merge;
import dev.weir.query.internal.read.Read;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Follows the series that a selector reads through relabelling and the rules, for one form in which
 * they may arrive: under the selected name, or as the histogram of which that is a part.
 */
final class FormCheck {
  private final Judge judge;
  private final Config config;
  private final Read read;
  private final String metric;
  private final String input;
  private final Traffic.Metric seen;
  private final List<Edit> edits = new ArrayList<>();
  private final List<Finding> findings = new ArrayList<>();
  private final Set<Writer> checked = new LinkedHashSet<>();

  /** {@code metric} is the name that is selected, and {@code input} the one that the rules see. */
  FormCheck(Judge judge, Read read, String metric, String input) {
    this.judge = judge;
    this.config = judge.config;
    this.read = read;
    this.metric = metric;
    this.input = input;
    this.seen = judge.traffic.get(input);
  }

  List<Finding> run(Collection<SampleType> types) {
    Optional<Finding> lost = judge.relabelling.apply(input, metric, read, edits);
    if (lost.isEmpty()) {
      addedLabels();
      lost = judge.outputRelabelling.apply(input, metric, read, edits);
    }
    if (lost.isPresent()) {
      return List.of(lost.get());
    }
    edits.removeIf(edit -> edit.label() != null && edit.label().startsWith("__tmp"));
    for (SampleType type : types) {
      RuleCases.of(judge.rulesFor(input), type, read)
          .ifPresentOrElse(
              cases -> cases.forEach(matched -> route(matched, type)),
              () ->
                  findings.add(
                      Finding.doubt(metric, "too many rules overlap", "", "narrow their matches")));
    }
    edits.forEach(this::edited);
    if (read.demand().merge() != Merge.ANY) {
      checked.forEach(this::meetsPassed);
    }
    return findings;
  }

  /**
   * A passed series that lacks the labels which a rollup removes has the labels of its output, and
   * only one of the two is written. The rules let that happen if such a label tells them apart.
   */
  private void meetsPassed(Writer rollup) {
    for (String label : rollup.keepsListed() ? Set.<String>of() : rollup.labels()) {
      if (seen.mayHave(label)
          && checked.stream()
              .filter(Writer::passes)
              .anyMatch(passed -> rollup.requires(label) || passed.picksByLackOf(label))) {
        findings.add(
            Finding.doubt(
                metric,
                rollup.description() + " may collide with passed series that lack " + label,
                "where their other labels are equal, only one is written",
                "roll up the series without " + label + " too, or keep that label"));
      }
    }
  }

  /** Whether the series are written as they came. */
  boolean onlyPasses() {
    return checked.stream().allMatch(Writer::passes);
  }

  private void addedLabels() {
    for (DerivedLabel derived : config.derivedLabels()) {
      if (derived.from().stream()
          .anyMatch(from -> from.match().admits(Matcher.NAME, glob -> glob.matches(input)))) {
        edits.add(
            Edit.sets(
                "derived_labels",
                derived.label(),
                derived.existing() == DerivedLabel.Existing.OVERRIDE));
      }
    }
    new TreeSet<>(config.externalLabels().keySet())
        .forEach(label -> edits.add(Edit.sets("external_labels", label, false)));
  }

  private void route(List<Rule> matched, SampleType sent) {

    for (Rule rule : matched) {
      if (rule.action() == Action.DROP) {
        findings.add(
            new Finding(
                Verdict.CHANGED,
                lostTo(rule),
                rule.name(),
                Writer.describe(rule) + " drops series",
                "",
                Fix.of("keep the metric out of its match, or remove the query")));
        return;
      }
    }
    List<Writer> all = Writer.of(matched, input, sent, config);
    Map<List<Object>, Writer> here = new LinkedHashMap<>();
    all.stream()
        .filter(writer -> writer.name().equals(input))
        .forEach(writer -> here.putIfAbsent(writer.identity(), writer));
    List<Writer> writers = List.copyOf(here.values());
    if (writers.isEmpty()) {
      findings.add(
          all.stream()
              .filter(writer -> !writer.passes())
              .findFirst()
              .map(
                  other ->
                      other.finding(
                          lostTo(other.rule()),
                          "writes series under another name",
                          "this one becomes " + other.name(),
                          Fix.of("query the new name")))
              .orElse(
                  new Finding(
                      Verdict.CHANGED,
                      lostTo(null),
                      "",
                      "unmatched: drop drops series that no rule claims",
                      "",
                      Fix.addRule("action: pass"))));
    } else if (writers.size() > 1) {
      Writer rollup = writers.get(writers.get(1).passes() ? 0 : 1);
      Writer other = writers.get(writers.get(1).passes() ? 1 : 0);
      findings.add(
          rollup.finding(
              Loss.of(Kind.ADDED, metric),
              "and " + other.description() + " write one name",
              "a series that both match counts twice",
              rollup.setting("a metric_name of its own")));
    }
    writers.forEach(writer -> written(writer, sent));
  }

  /**
   * A rule that takes only a part of the metric is told from one that takes another by its match.
   */
  private Loss lostTo(@Nullable Rule rule) {
    if (rule == null) {
      return Loss.of(Kind.GONE, metric, "unmatched");
    }
    boolean whole =
        Set.of(Matcher.NAME).containsAll(rule.match().labelNames())
            && !rule.match().filtersKinds()
            && rule.tenant().isEmpty()
            && rule.requiredLabels().isEmpty();
    return whole
        ? Loss.of(Kind.GONE, metric)
        : Loss.of(
            Kind.GONE,
            metric,
            List.of(rule.match(), rule.tenant(), rule.requiredLabels()).toString());
  }

  private void written(Writer writer, SampleType sent) {
    if (seen.types().contains(sent) && sent.isDelta() != writer.type().isDelta()) {
      findings.add(
          writer.finding(
              Loss.of(Kind.VALUES, metric, "type"),
              "reads it as another type than it is sent with",
              "",
              Fix.of("remove the rule's type")));
    }
    if (sent == SampleType.GAUGE
        && !writer.isGauge()
        && !writer.passes()
        && !read.isRate()
        && !judge.clues.isRated(metric)) {
      findings.add(
          Finding.doubt(
              metric,
              writer.description() + " reads as a counter what seems a gauge",
              "negative values would be dropped",
              "remove its type, unless it is a counter"));
    }
    if (checked.add(writer) && !writer.passes()) {
      if (writer.rule() != null) {
        relabelledBy(writer.rule());
      }
      boolean plain =
          sent == SampleType.GAUGE || (writer.type() == SampleType.SUMMARY && input.equals(metric));
      boolean summary =
          seen.labels() == null
              ? judge.clues.isSummary(metric) || read.labels().named().contains("quantile")
              : seen.has("quantile") || sent == SampleType.SUMMARY;
      new RollupCheck(config, read, metric, seen, writer, findings).run(plain && summary);
    }
  }

  private void relabelledBy(Rule rule) {
    List<Edit> own = new ArrayList<>();
    Relabelling.ownedBy(rule)
        .forEach(steps -> steps.apply(input, metric, read, own).ifPresent(findings::add));
    own.stream()
        .filter(edit -> edit.label() == null || !edit.label().startsWith("__tmp"))
        .forEach(this::edited);
  }

  private void edited(Edit edit) {
    LabelNeed need = read.labels();
    boolean removes = edit.verb().equals("removes");
    Set<String> candidates = new TreeSet<>(need.named());
    candidates.addAll(
        edit.label() != null
            ? Set.of(edit.label())
            : Objects.requireNonNullElse(seen.labels(), Set.of()));
    candidates.removeIf(
        label ->
            !edit.test().test(label)
                || (removes && !seen.mayHave(label))
                || label.equals(Matcher.NAME));
    boolean listed = edit.label() != null || (removes && seen.labels() != null);
    List<String> needed = candidates.stream().filter(need::needs).toList();
    Fix fix = Fix.of("narrow that step, or change the query");
    for (String label : needed) {
      findings.add(
          new Finding(
              Verdict.CHANGED,
              Loss.of(Kind.LABELS, metric, label),
              "",
              edit.where() + " " + edit.verb() + " the label " + label,
              need.named().contains(label) ? "the query uses it" : read.demand().obstacle(),
              fix));
    }
    boolean collides =
        edit.merges()
            && checked.stream().anyMatch(Writer::passes)
            && (!listed || candidates.stream().anyMatch(seen::mayHave));
    if (needed.isEmpty() && (collides || (!listed && need.ignored() != null))) {
      findings.add(
          new Finding(
              Verdict.CHANGED,
              Loss.of(Kind.LABELS, metric, edit.label() == null ? "(several)" : edit.label()),
              "",
              edit.where() + " " + edit.verb() + " labels",
              collides
                  ? "of passed series that become one, only one is written"
                  : read.demand().obstacle(),
              fix));
    } else if (need.isVariable()
        || !Collections.disjoint(candidates, read.demand().overwritten())) {
      findings.add(
          Finding.doubt(
              metric,
              edit.where() + " " + edit.verb() + " a label that the query may use",
              "",
              "name the query's labels outright"));
    }
  }
}
