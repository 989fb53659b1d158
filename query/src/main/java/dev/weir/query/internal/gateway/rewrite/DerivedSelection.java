package dev.weir.query.internal.gateway.rewrite;

import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Matcher;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * One selector split in two: what the store can select by, and the derived labels and the matchers
 * on them that must be applied to what it returns.
 */
public final class DerivedSelection {
  private static final String UNMAPPED = "__weir_unmapped";
  private static final String NAME_COPY = "__weir_name";
  private static final int MAX_CANDIDATES = 8;

  private final Expr.Selector selector;
  private final List<Derivation> steps = new ArrayList<>();
  private final List<Matcher> stored;
  private final List<Matcher> filters = new ArrayList<>();
  private final List<Predicate<Map<String, String>>> compiled = new ArrayList<>();
  private final List<String> temporary = new ArrayList<>();

  /** The derivations are in order, and none is idle. */
  DerivedSelection(Expr.Selector selector, List<Derivation> derivations) {
    this.selector = selector;
    stored = new ArrayList<>(selector.matchers());
    for (int i = 0; i < derivations.size(); i++) {
      Derivation derivation = derivations.get(i);
      String label = derivation.label();
      if (derivations.stream().skip(i + 1L).noneMatch(later -> later.label().equals(label))) {
        stored.stream().filter(m -> m.label().equals(label)).forEach(m -> filter(m, derivation));
        stored.removeIf(m -> m.label().equals(label));
      }
      steps.add(derivation);
    }
  }

  /** Whether the store's answer to the selector as written is already right. */
  public boolean isPlain() {
    return steps.isEmpty();
  }

  /** Whether the selector matches on a derived label. */
  public boolean filters() {
    return !filters.isEmpty();
  }

  /** The labels that it derives. */
  public Set<String> derivedNames() {
    return steps.stream().map(Derivation::label).collect(Collectors.toSet());
  }

  /** One selector for all series that may belong. */
  public Expr.Selector superset() {
    return with(List.of());
  }

  /** Selectors that together hold every series that belongs, and few others. */
  public List<Expr.Selector> candidates() {
    for (Matcher filter : filters) {
      if (!filter.predicate().test("")) {
        List<Expr.Selector> found = candidates(filter);
        if (!found.isEmpty() && (found.size() <= MAX_CANDIDATES || selector.name() == null)) {
          return found;
        }
      }
    }
    return List.of(superset());
  }

  /** Adds the derived labels to a stored series, and returns whether it belongs. */
  public boolean admit(Map<String, String> labels) {
    steps.forEach(step -> step.applyTo(labels));
    boolean fits = compiled.stream().allMatch(test -> test.test(labels));
    temporary.forEach(labels::remove);
    return fits;
  }

  /** The same in PromQL; {@code read} makes an instant vector of a selector. */
  Expr toExpr(UnaryOperator<Expr> read) {
    List<Expr> parts = candidates().stream().map(read).toList();
    Expr result;
    if (parts.size() > 1 && selector.name() == null) {
      // "or" ignores names, and would take two metrics' series for one.
      List<Expr> named = parts.stream().map(p -> Trees.copy(p, NAME_COPY, Matcher.NAME)).toList();
      result = Trees.set(Trees.union(named), NAME_COPY, "");
    } else {
      result = Trees.union(parts);
    }
    for (Derivation step : steps) {
      result = step.applyTo(result);
    }
    for (Matcher filter : filters) {
      result = Trees.filter(result, filter);
    }
    for (String label : temporary) {
      result = Trees.set(result, label, "");
    }
    return result;
  }

  private void filter(Matcher matcher, Derivation derivation) {
    Matcher filter = matcher;
    if (matcher.op() == Matcher.Op.EQUAL && derivation.mapsAway(matcher.value())) {
      // A value from before a mapping still finds its series.
      filter = Matcher.equal(UNMAPPED + temporary.size(), matcher.value());
      temporary.add(filter.label());
      steps.add(derivation.unmapped(filter.label()));
    }
    String label = filter.label();
    Predicate<String> test = filter.predicate();
    filters.add(filter);
    compiled.add(labels -> test.test(labels.getOrDefault(label, "")));
  }

  private List<Expr.Selector> candidates(Matcher filter) {
    int last = steps.size() - 1;
    while (!steps.get(last).label().equals(filter.label())) {
      last--;
    }
    Set<String> notStored = new HashSet<>();
    steps.subList(0, last).forEach(earlier -> notStored.add(earlier.label()));
    List<List<Matcher>> found =
        steps.get(last).cases().stream()
            .flatMap(one -> one.narrow(filter).stream())
            .map(all -> all.stream().filter(m -> !notStored.contains(m.label())).toList())
            .distinct()
            .toList();
    return found.contains(List.<Matcher>of()) ? List.of() : found.stream().map(this::with).toList();
  }

  private Expr.Selector with(List<Matcher> more) {
    List<Matcher> all = new ArrayList<>(stored);
    all.addAll(more);
    if (all.stream().allMatch(matcher -> matcher.predicate().test(""))) {
      all.add(new Matcher(Matcher.NAME, Matcher.Op.MATCHES, ".+"));
    }
    return selector.withMatchers(all);
  }
}
