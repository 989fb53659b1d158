package dev.weir.query.internal.gateway;

import com.google.common.base.Splitter;
import dev.weir.common.config.Config;
import dev.weir.common.config.QueryConfig;
import dev.weir.common.config.TenantNames;
import dev.weir.common.rules.Action;
import dev.weir.common.rules.Match;
import dev.weir.common.rules.Rule;
import dev.weir.common.time.Clock;
import dev.weir.query.internal.gateway.rewrite.DerivedLabels;
import dev.weir.query.internal.gateway.rewrite.Trees;
import dev.weir.query.internal.impact.Finding;
import dev.weir.query.internal.impact.Judge;
import dev.weir.query.internal.impact.Loss;
import dev.weir.query.internal.impact.Traffic;
import dev.weir.query.internal.impact.TypeClues;
import dev.weir.query.internal.impact.Verdict;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Grouping;
import dev.weir.query.internal.promql.Matcher;
import dev.weir.query.internal.promql.Modifiers;
import dev.weir.query.internal.promql.Span;
import dev.weir.query.internal.read.Read;
import dev.weir.query.internal.read.ReadFinder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Finds the labels and metrics that a query names and the rules remove. That is the small part of
 * what {@code weir impact} reports that leaves a panel empty, or lumps its lines together.
 */
final class Removals {
  private static final int MAX_MESSAGES = 10;
  private static final int MAX_CHECKS = 200;

  private final Config config;
  private final Clock clock;

  Removals(Config config, Clock clock) {
    this.config = config;
    this.clock = clock;
  }

  /** {@code query} has its derived metrics written out, and not its derived labels. */
  List<String> askedFor(String tenant, Expr query, DerivedLabels derived) {
    if (config.query().onRemoved() == QueryConfig.OnRemoved.IGNORE) {
      return List.of();
    }
    List<String> tenants = Splitter.on(TenantNames.SEPARATOR).splitToList(tenant);
    List<Rule> rules =
        Judge.inForce(config, clock.millis()).stream()
            .filter(
                rule ->
                    rule.tenant()
                        .map(
                            glob -> tenants.stream().anyMatch(t -> !t.isEmpty() && glob.matches(t)))
                        .orElse(true))
            .toList();
    Check check =
        new Check(
            rules, new Judge(config, rules, Traffic.UNKNOWN, new TypeClues(List.of())), derived);
    return ReadFinder.of(query.rewrite(Removals::withoutIdleMatchers)).stream()
        .limit(MAX_CHECKS)
        .flatMap(check::messages)
        .distinct()
        .limit(MAX_MESSAGES)
        .toList();
  }

  /** A dashboard's "All" is such a matcher, and works whether or not the label is there. */
  private static Expr withoutIdleMatchers(Expr node) {
    return node instanceof Expr.Selector selector
        ? selector.withMatchers(
            selector.matchers().stream()
                .filter(m -> m.op() != Matcher.Op.MATCHES || !m.value().equals(".*"))
                .toList())
        : node;
  }

  private final class Check {
    private final List<Rule> rules;
    private final Judge judge;
    private final DerivedLabels derived;

    Check(List<Rule> rules, Judge judge, DerivedLabels derived) {
      this.rules = rules;
      this.judge = judge;
      this.derived = derived;
    }

    Stream<String> messages(Read read) {
      return read.names().orElse(List.of()).stream()
          .limit(MAX_CHECKS)
          .flatMap(name -> messages(read, name));
    }

    private Stream<String> messages(Read read, String name) {
      List<Matcher> matchers = new ArrayList<>(read.matchers());
      matchers.removeIf(matcher -> matcher.label().equals(Matcher.NAME));
      matchers.add(Matcher.equal(Matcher.NAME, name));
      Expr.Selector selector = new Expr.Selector(matchers, Modifiers.NONE, Span.NONE);
      List<Finding> findings = findings(selector, List.of());
      List<Rule> renaming =
          blamed(findings, Loss.Kind.ADDED).filter(rule -> !writes(rule, name)).toList();
      if (renaming.isEmpty()) {
        Optional<Finding> gone =
            findings.stream().filter(found -> isGone(found, selector, name)).findFirst();
        if (gone.isPresent()) {
          return Stream.of(
              "Weir: the query asks for " + name + ", but " + gone.get().cause() + ".");
        }
      }
      return new TreeSet<>(read.labels().named())
          .stream()
              .filter(label -> !label.startsWith("__") && !label.equals(Rule.BUCKET_LABEL))
              .limit(MAX_CHECKS)
              .flatMap(label -> message(selector, label, renaming).stream());
    }

    /** A derived label is lost only with all the labels that it comes from. */
    private Optional<String> message(Expr.Selector selector, String label, List<Rule> renaming) {
      Set<String> stored = new TreeSet<>(derived.sourcesOf(label, selector));
      stored.removeAll(derived.select(selector).derivedNames());
      List<Optional<String>> causes =
          stored.stream().map(one -> cause(selector, one, renaming)).toList();
      if (causes.isEmpty() || causes.stream().anyMatch(Optional::isEmpty)) {
        return Optional.empty();
      }
      return causes
          .get(0)
          .map(
              cause ->
                  "Weir: the query uses the label %s of %s, but %s."
                      .formatted(label, selector.name(), cause));
    }

    private Optional<String> cause(Expr.Selector selector, String label, List<Rule> renaming) {
      if (config.externalLabels().containsKey(label)) {
        return Optional.empty();
      } else if (!renaming.isEmpty()) {
        return renaming.stream().allMatch(rule -> removes(rule, label))
            ? Optional.of("rule \"" + renaming.get(0).name() + "\" removes the label " + label)
            : Optional.empty();
      }
      return findings(selector, List.of(label)).stream()
          .filter(
              found ->
                  found.loss().kind() == Loss.Kind.LABELS
                      && found.cause().endsWith("removes the label " + label))
          .map(Finding::cause)
          .findFirst();
    }

    /** A store makes recorded series and alerts itself, so only a rule that names one applies. */
    private List<Finding> findings(Expr.Selector selector, List<String> labels) {
      String name = String.valueOf(selector.name());
      boolean stores = name.contains(":") || name.startsWith("ALERTS");
      return judge
          .findings(Trees.aggregate("group", new Grouping(false, labels), selector))
          .stream()
          .filter(found -> found.verdict() == Verdict.CHANGED)
          .filter(
              found ->
                  !stores
                      || found.loss().kind() == Loss.Kind.ADDED
                      || named(found)
                          .anyMatch(rule -> rule.match().labelNames().contains(Matcher.NAME)))
          .toList();
    }

    private Stream<Rule> blamed(List<Finding> findings, Loss.Kind kind) {
      return findings.stream()
          .filter(found -> found.loss().kind() == kind)
          .flatMap(this::named)
          .distinct();
    }

    private Stream<Rule> named(Finding finding) {
      return rules.stream().filter(rule -> rule.name().equals(finding.rule()));
    }

    /** Only if nothing is left. A rule that drops some of a metric's series is doing its job. */
    private boolean isGone(Finding finding, Expr.Selector selector, String name) {
      if (finding.loss().kind() != Loss.Kind.GONE) {
        return false;
      }
      boolean mayBeWritten = rules.stream().anyMatch(rule -> writes(rule, name));
      if (finding.rule().isEmpty()) {
        return finding.cause().startsWith("unmatched") && !mayBeWritten;
      }
      return named(finding)
          .anyMatch(
              rule -> takesAll(rule, selector) && (rule.action() == Action.DROP || !mayBeWritten));
    }

    /** Whether it may write this metric under its own name. */
    private boolean writes(Rule rule, String name) {
      String family = name.replaceFirst("_(bucket|count|sum)$", "");
      return rule.action() != Action.DROP
          && Stream.of(name, family)
              .anyMatch(
                  input ->
                      rule.match().admits(Matcher.NAME, glob -> glob.matches(input))
                          && rule.outputNames().stream()
                              .anyMatch(template -> template.render(input).equals(input)));
    }

    private boolean takesAll(Rule rule, Expr.Selector selector) {
      return !rule.match().filtersKinds()
          && rule.match().terms().stream().allMatch(term -> isImplied(term, selector));
    }

    private boolean isImplied(Match.Term term, Expr.Selector selector) {
      return selector.matchers().stream()
          .filter(m -> m.label().equals(term.label()) && m.op() == Matcher.Op.EQUAL)
          .anyMatch(
              m -> (!m.value().isEmpty() && term.glob().matches(m.value())) != term.inverted());
    }

    private boolean removes(Rule rule, String label) {
      return rule.action() == Action.ROLLUP
          && rule.by()
              .map(kept -> !kept.contains(label))
              .orElseGet(() -> rule.without().orElse(config.dropLabels()).contains(label));
    }
  }
}
