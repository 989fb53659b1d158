package dev.weir.query.internal.gateway.rewrite;

import dev.weir.common.relabel.DerivedLabel;
import dev.weir.common.rules.Glob;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Matcher;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** One derived label as a flat list of cases, of which the first that gives a value wins. */
record Derivation(String label, List<Case> cases) {
  private static final String VALUE = "__weir_value";
  private static final String KEY = "__weir_key";
  private static final String FLAG = "__weir_flag";

  /**
   * Where all tests pass, a fixed value or a copy of a label.
   *
   * @param source empty for a fixed value
   * @param mapped whether the fixed value is the target of a value mapping
   */
  record Case(List<LabelTest> tests, String value, String source, boolean mapped) {
    /** Matchers that every series fits for which this case gives a value that fits {@code m}. */
    Optional<List<Matcher>> narrow(Matcher m) {
      if (source.isEmpty() && !m.predicate().test(value)) {
        return Optional.empty();
      }
      Stream<Matcher> copied =
          source.isEmpty() ? Stream.of() : Stream.of(new Matcher(source, m.op(), m.value()));
      return Optional.of(
          Stream.concat(tests.stream().flatMap(test -> test.superset().stream()), copied).toList());
    }
  }

  static Derivation of(DerivedLabel derived) {
    List<Case> cases = new ArrayList<>();
    for (DerivedLabel.From from : derived.from()) {
      List<LabelTest> tests =
          from.match().terms().stream()
              .map(term -> LabelTest.of(term.label(), term.glob(), term.inverted()))
              .toList();
      String source = from.sourceLabel().orElse("");
      if (!source.isEmpty()) {
        List<DerivedLabel.ValueMapping> mappings = new ArrayList<>(from.valueMappings());
        mappings.addAll(derived.valueMappings());
        for (DerivedLabel.ValueMapping mapping : mappings) {
          for (Glob glob : mapping.globs()) {
            List<LabelTest> all = new ArrayList<>(tests);
            all.add(LabelTest.of(source, glob, false));
            cases.add(new Case(all, mapping.value(), "", true));
          }
        }
      }
      cases.add(new Case(tests, from.value().orElse(""), source, false));
    }
    Case existing = new Case(List.of(), "", derived.label(), false);
    cases.add(derived.existing() == DerivedLabel.Existing.KEEP ? 0 : cases.size(), existing);
    return new Derivation(derived.label(), List.copyOf(cases));
  }

  /** Whether it leaves every series as it is. */
  boolean isIdle() {
    return cases.stream().allMatch(one -> one.source.equals(label));
  }

  /** The labels that it reads. */
  Stream<String> inputs() {
    return cases.stream()
        .flatMap(c -> Stream.concat(c.tests.stream().map(LabelTest::label), Stream.of(c.source)));
  }

  Stream<LabelTest> nameTests() {
    return cases.stream().flatMap(one -> one.tests.stream()).filter(LabelTest::isOnName);
  }

  /** Whether value mappings may hide this value, which is not one of their targets. */
  boolean mapsAway(String value) {
    return cases.stream().anyMatch(Case::mapped)
        && cases.stream().noneMatch(one -> one.mapped && one.value.equals(value));
  }

  /** The values before they are mapped, under another label's name. */
  Derivation unmapped(String as) {
    return new Derivation(as, cases.stream().filter(one -> !one.mapped).toList());
  }

  /** What is left to test for series whose names give these results. */
  Derivation assuming(Predicate<LabelTest> passesOnName) {
    List<Case> left = new ArrayList<>();
    for (Case one : cases) {
      if (one.tests.stream().filter(LabelTest::isOnName).allMatch(passesOnName)) {
        List<LabelTest> others = one.tests.stream().filter(test -> !test.isOnName()).toList();
        left.add(new Case(others, one.value, one.source, one.mapped));
      }
    }
    return new Derivation(label, left);
  }

  /** Changes one series' labels in place. */
  void applyTo(Map<String, String> labels) {
    for (Case one : cases) {
      String value = one.source.isEmpty() ? one.value : labels.getOrDefault(one.source, "");
      if (!value.isEmpty()
          && one.tests.stream().allMatch(t -> t.passes(labels.getOrDefault(t.label(), "")))) {
        labels.put(label, value);
        return;
      }
    }
  }

  /** The same in PromQL. The cases go last to first, so that each overwrites the weaker ones. */
  Expr applyTo(Expr vector) {
    Expr result = vector;
    for (int i = cases.size() - 1; i >= 0; i--) {
      result = write(result, cases.get(i));
    }
    return Trees.set(Trees.copy(result, label, VALUE), VALUE, "");
  }

  private static Expr write(Expr vector, Case one) {
    boolean fixed = one.source.isEmpty();
    if (one.tests.isEmpty()) {
      return fixed ? Trees.set(vector, VALUE, one.value) : Trees.copy(vector, VALUE, one.source);
    } else if (fixed && one.tests.size() == 1 && one.tests.get(0).isPlain()) {
      return Trees.setIf(
          vector, VALUE, one.value, one.tests.get(0).label(), one.tests.get(0).regex());
    }
    // label_replace reads one label, so the tests' results and the source are joined into one.
    List<String> flags = new ArrayList<>();
    StringBuilder passing = new StringBuilder();
    Expr result = vector;
    for (LabelTest test : one.tests) {
      flags.add(FLAG + flags.size());
      result = test.flag(result, flags.get(flags.size() - 1));
      passing.append(test.flagWhenPassing()).append(';');
    }
    List<String> join = new ArrayList<>(List.of(KEY, ";"));
    join.addAll(flags);
    join.add(fixed ? KEY : one.source);
    result = Trees.call("label_join", result, join);
    result =
        fixed
            ? Trees.setIf(result, VALUE, one.value, KEY, passing.toString())
            : Trees.replace(result, VALUE, "$1", KEY, passing + Trees.ANY_VALUE);
    for (String flag : flags) {
      result = Trees.set(result, flag, "");
    }
    return Trees.set(result, KEY, "");
  }
}
