package dev.weir.query.internal.gateway.rewrite;

import dev.weir.common.config.ConfigException;
import dev.weir.common.config.DerivedMetric;
import dev.weir.common.mistake.ConfigProblem;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.query.internal.gateway.api.ApiException;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Matcher;
import dev.weir.query.internal.promql.Modifiers;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Replaces the names of derived metrics by their queries. Immutable. */
public final class DerivedMetrics {
  private static final int MAX_EXPANSIONS = 1000;

  private final Map<String, List<Template>> templates = new LinkedHashMap<>();

  /** Throws a {@link ConfigException} that lists every mistake. */
  DerivedMetrics(List<DerivedMetric> metrics, String file) {
    List<ConfigProblem> problems = new ArrayList<>();
    for (DerivedMetric metric : metrics) {
      List<Template> parsed = new ArrayList<>();
      for (DerivedMetric.Query query : metric.queries()) {
        try {
          parsed.add(new Template(query));
        } catch (InvalidValueException e) {
          problems.add(new ConfigProblem(file, query.line(), query.key(), e.fault(), e.fix()));
        }
      }
      templates.put(metric.name(), parsed);
    }
    Set<String> done = new HashSet<>();
    templates.keySet().forEach(name -> findCycles(name, new ArrayList<>(), done, file, problems));
    if (!problems.isEmpty()) {
      throw new ConfigException(problems);
    }
  }

  public Set<String> names() {
    return templates.keySet();
  }

  public boolean isDerived(Expr.Selector selector) {
    String name = selector.name();
    return name != null
        && templates.containsKey(name)
        && selector.matchers().stream()
            .allMatch(m -> !m.label().equals(Matcher.NAME) || m.predicate().test(name));
  }

  Expr expand(Expr expr) {
    return templates.isEmpty() ? expr : new Expansion().of(expr);
  }

  private void findCycles(
      String name, List<String> path, Set<String> done, String file, List<ConfigProblem> problems) {
    if (!done.add(name)) {
      return;
    }
    path.add(name);
    for (Template template : templates.getOrDefault(name, List.of())) {
      List<String> used =
          Trees.selectors(template.fill(List.of())).stream()
              .filter(this::isDerived)
              .map(selector -> String.valueOf(selector.name()))
              .distinct()
              .toList();
      for (String other : used) {
        if (path.contains(other)) {
          String cycle = String.join(" -> ", path.subList(path.indexOf(other), path.size()));
          problems.add(
              new ConfigProblem(
                  file,
                  template.source().line(),
                  template.source().key(),
                  "closes a cycle of derived metrics: " + cycle + " -> " + other,
                  "let one of them read a stored metric, whose name no derived metric has"));
        } else {
          findCycles(other, path, done, file, problems);
        }
      }
    }
    path.remove(path.size() - 1);
  }

  /** The entry whose selector the matchers name, the most particular first. */
  private Template choose(String name, List<Matcher> given) {
    List<Template> all = templates.getOrDefault(name, List.of());
    List<Template> fitting =
        all.stream()
            .filter(template -> asksFor(given, template.source().selector()))
            .sorted(Comparator.comparingInt(template -> -template.source().selector().size()))
            .toList();
    boolean tied =
        fitting.size() > 1
            && fitting.get(0).source().selector().size()
                == fitting.get(1).source().selector().size();
    if (fitting.isEmpty() || tied) {
      throw ApiException.execution(
          "the derived metric %s needs exactly one of these selectors: %s"
              .formatted(
                  name,
                  all.stream()
                      .map(template -> template.source().selector())
                      .filter(selector -> !selector.isEmpty())
                      .map(DerivedMetrics::show)
                      .collect(Collectors.joining(", "))));
    }
    return fitting.get(0);
  }

  private static boolean asksFor(List<Matcher> given, Map<String, String> selector) {
    return selector.entrySet().stream()
        .allMatch(
            wanted -> {
              List<Matcher> own =
                  given.stream().filter(m -> m.label().equals(wanted.getKey())).toList();
              return !own.isEmpty()
                  && own.stream().allMatch(m -> m.predicate().test(wanted.getValue()));
            });
  }

  private static String show(Map<String, String> selector) {
    return selector.entrySet().stream()
        .map(pair -> Matcher.equal(pair.getKey(), pair.getValue()).toString())
        .collect(Collectors.joining(",", "{", "}"));
  }

  /** The work on one query, which is bounded. */
  private final class Expansion {
    private int count;

    Expr of(Expr expr) {
      if (expr instanceof Expr.Selector selector && isDerived(selector)) {
        return named(selector, TimeShift.apply(body(selector), selector.modifiers()));
      } else if (expr instanceof Expr.Range range && isDerived(range.selector())) {
        return ranged(range);
      }
      int before = count;
      Expr expanded = expr.mapChildren(this::of);
      return count == before ? expr : Trees.withAbsentLabels(expanded, expr);
    }

    private Expr ranged(Expr.Range range) {
      Expr.Selector selector = range.selector();
      Modifiers modifiers = selector.modifiers();
      Expr body = body(selector);
      if (body instanceof Expr.Selector) {
        // An alias keeps its raw samples.
        var shifted = (Expr.Selector) TimeShift.apply(body, modifiers);
        return new Expr.Range(shifted, range.range(), range.span());
      } else if (modifiers.edges() != Modifiers.Edges.PLAIN) {
        throw ApiException.execution(
            "the derived metric " + selector.name() + " cannot be anchored or smoothed");
      }
      return new Expr.Subquery(named(selector, body), range.range(), null, modifiers, range.span());
    }

    private Expr named(Expr.Selector selector, Expr body) {
      return Trees.set(body, Matcher.NAME, String.valueOf(selector.name()));
    }

    private Expr body(Expr.Selector selector) {
      if (++count > MAX_EXPANSIONS) {
        throw Trees.tooLarge();
      }
      List<Matcher> given =
          selector.matchers().stream().filter(m -> !m.label().equals(Matcher.NAME)).toList();
      Template template = choose(String.valueOf(selector.name()), given);
      List<Matcher> filters =
          given.stream()
              .filter(m -> !template.hasVariable(m.label()))
              .filter(m -> !template.source().selector().containsKey(m.label()))
              .toList();
      Expr filled = template.fill(given);
      if (filled instanceof Expr.Selector alias) {
        List<Matcher> both = new ArrayList<>(alias.matchers());
        both.addAll(filters);
        Expr.Selector narrowed = alias.withMatchers(both);
        return isDerived(narrowed) ? TimeShift.apply(body(narrowed), alias.modifiers()) : narrowed;
      }
      Expr body = of(filled);
      for (Matcher filter : filters) {
        body = Trees.filter(body, filter);
      }
      return body;
    }
  }
}
