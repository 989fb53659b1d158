package dev.weir.query.internal.gateway.rewrite;

import dev.weir.common.relabel.DerivedLabel;
import dev.weir.query.internal.gateway.api.ApiException;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Grouping;
import dev.weir.query.internal.promql.Matcher;
import dev.weir.query.internal.promql.ValueType;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;

/**
 * Makes a query see the derived labels, by wrapping its selectors in {@code label_replace}. A label
 * that the query would aggregate away is not derived, so most queries stay as they are. Immutable.
 */
public final class DerivedLabels {
  private static final Set<String> KEEP_WHOLE_SERIES =
      Set.of("topk", "bottomk", "limitk", "limit_ratio");
  private static final String BRANCH = "__weir_branch";
  // Each doubles the selectors of a range function over metrics of unknown names.
  private static final int MAX_NAME_TESTS = 5;

  private final List<Derivation> derivations;
  private final Set<String> names = new TreeSet<>();

  DerivedLabels(List<DerivedLabel> labels) {
    derivations = labels.stream().map(Derivation::of).toList();
    labels.forEach(label -> names.add(label.label()));
  }

  public Set<String> names() {
    return names;
  }

  /** For answers that hold stored series: those of the label routes, and a bare range. */
  public DerivedSelection select(Expr.Selector selector) {
    return new DerivedSelection(selector, needed(selector, forName(selector), names));
  }

  /** The stored labels on which a label of the selected series depends, itself among them. */
  public Set<String> sourcesOf(String label, Expr.Selector selector) {
    Set<String> sources = new TreeSet<>(Set.of(label));
    needed(selector.withMatchers(List.of()), forName(selector), Set.of(label))
        .forEach(one -> one.inputs().forEach(sources::add));
    sources.removeAll(Set.of("", Matcher.NAME));
    return sources;
  }

  Expr apply(Expr expr) {
    return derivations.isEmpty() ? expr : rewrite(expr, names);
  }

  /** {@code seen} has the derived labels that make a difference above this node. */
  private Expr rewrite(Expr expr, Set<String> seen) {
    if (expr instanceof Expr.Selector selector) {
      var selection = new DerivedSelection(selector, needed(selector, forName(selector), seen));
      return selection.isPlain() ? expr : selection.toExpr(UnaryOperator.identity());
    } else if (expr instanceof Expr.Range) {
      return expr;
    } else if (expr instanceof Expr.Call call) {
      return call(call, seen);
    }
    Set<String> below = seenBelow(expr, seen);
    return expr.mapChildren(child -> rewrite(child, below));
  }

  private Set<String> seenBelow(Expr expr, Set<String> seen) {
    if (expr instanceof Expr.Aggregation aggregation) {
      return grouped(
          aggregation.grouping(),
          KEEP_WHOLE_SERIES.contains(aggregation.operator()) ? seen : Set.of());
    } else if (expr instanceof Expr.Binary binary
        && binary.children().stream()
            .noneMatch(side -> CustomFunction.WITH_PROMETHEUS.typeOf(side) == ValueType.SCALAR)) {
      return binary.matching().on() ? plus(seen, binary.matching().labels()) : names;
    }
    return seen;
  }

  private Set<String> grouped(Grouping grouping, Set<String> alsoSeen) {
    return grouping.without() ? names : plus(alsoSeen, grouping.labels());
  }

  private Expr call(Expr.Call call, Set<String> seen) {
    List<Expr> arguments = call.arguments();
    if (call.function().equals("absent") || call.function().equals("absent_over_time")) {
      Expr argument = arguments.get(0);
      Expr present =
          call.function().equals("absent") ? argument : Expr.Call.of("last_over_time", argument);
      Expr rewritten = rewrite(present, Set.of());
      return rewritten.equals(present)
          ? call
          : Trees.withAbsentLabels(Expr.Call.of("absent", rewritten), call);
    }
    List<String> strings = new ArrayList<>();
    for (Expr argument : arguments) {
      if (argument instanceof Expr.StringLiteral string) {
        strings.add(string.value());
      }
    }
    boolean counts = CustomFunction.of(call) == CustomFunction.CARDINALITY_ESTIMATE;
    Set<String> below = grouped(call.grouping(), counts ? Set.of() : plus(seen, strings));
    for (int i = 0; i < arguments.size(); i++) {
      // These read a selector's own samples, so the labels are added to what they return.
      Expr argument = arguments.get(i);
      if (argument instanceof Expr.Range range) {
        return around(call, i, range.selector(), below);
      } else if (argument instanceof Expr.Selector selector
          && call.function().endsWith("timestamp")) {
        return around(call, i, selector, below);
      }
    }
    boolean keepsSecond = call.function().equals("info") && arguments.size() == 2;
    return keepsSecond
        ? Expr.Call.of("info", rewrite(arguments.get(0), below), arguments.get(1))
        : call.mapChildren(child -> rewrite(child, below));
  }

  private Expr around(Expr.Call call, int index, Expr.Selector selector, Set<String> seen) {
    UnaryOperator<Expr> read =
        stored -> {
          List<Expr> arguments = new ArrayList<>();
          for (Expr argument : call.arguments()) {
            arguments.add(
                arguments.size() == index
                    ? argument.rewrite(node -> node instanceof Expr.Selector ? stored : node)
                    : rewrite(argument, Set.of()));
          }
          return new Expr.Call(call.function(), arguments, call.grouping(), call.span());
        };
    List<Derivation> needed = needed(selector, forName(selector), seen);
    if (needed.isEmpty()) {
      return read.apply(selector);
    }
    List<LabelTest> tests = needed.stream().flatMap(Derivation::nameTests).distinct().toList();
    return tests.isEmpty()
        ? new DerivedSelection(selector, needed).toExpr(read)
        : byName(selector, needed, tests, read);
  }

  /** A range function drops the name, so each outcome of the tests on it is selected apart. */
  private static Expr byName(
      Expr.Selector selector,
      List<Derivation> needed,
      List<LabelTest> tests,
      UnaryOperator<Expr> read) {
    if (tests.size() > MAX_NAME_TESTS) {
      throw ApiException.execution(
          "the derived label %s depends on the metric's name in too many ways for a range function over several metrics; name one metric, or aggregate by other labels"
              .formatted(needed.get(0).label()));
    }
    List<Expr> branches = new ArrayList<>();
    for (int outcomes = 0; outcomes < 1 << tests.size(); outcomes++) {
      List<Matcher> matchers = new ArrayList<>(selector.matchers());
      Set<LabelTest> passing = new HashSet<>();
      for (int i = 0; i < tests.size(); i++) {
        boolean passes = (outcomes >> i & 1) == 1;
        matchers.add(tests.get(i).matcher(passes));
        if (passes) {
          passing.add(tests.get(i));
        }
      }
      List<Derivation> left =
          needed.stream().map(d -> d.assuming(passing::contains)).filter(d -> !d.isIdle()).toList();
      Expr branch = new DerivedSelection(selector.withMatchers(matchers), left).toExpr(read);
      branches.add(Trees.set(branch, BRANCH, Integer.toString(outcomes)));
    }
    return Trees.set(Trees.union(branches), BRANCH, "");
  }

  private List<Derivation> forName(Expr.Selector selector) {
    String name = selector.name();
    return derivations.stream()
        .map(one -> name == null ? one : one.assuming(test -> test.passes(name)))
        .filter(one -> !one.isIdle())
        .toList();
  }

  /** Those that are seen or matched on, and those that they build on. */
  private static List<Derivation> needed(
      Expr.Selector selector, List<Derivation> possible, Set<String> seen) {
    Set<String> wanted = plus(seen, selector.matchers().stream().map(Matcher::label).toList());
    List<Derivation> needed = new ArrayList<>();
    for (int i = possible.size() - 1; i >= 0; i--) {
      if (wanted.contains(possible.get(i).label())) {
        needed.add(0, possible.get(i));
        possible.get(i).inputs().forEach(wanted::add);
      }
    }
    return needed;
  }

  private static Set<String> plus(Set<String> some, Collection<String> more) {
    Set<String> all = new HashSet<>(some);
    all.addAll(more);
    return all;
  }
}
