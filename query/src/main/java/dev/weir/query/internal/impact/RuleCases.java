package dev.weir.query.internal.impact;

import dev.weir.common.frame.SampleType;
import dev.weir.common.rules.Glob;
import dev.weir.common.rules.Rule;
import dev.weir.common.rules.Source;
import dev.weir.query.internal.promql.Matcher;
import dev.weir.query.internal.read.Read;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * The sets of rules that can match one series together. The values of each label fall into a few
 * classes that the rules' globs tell apart, and a case is one class for every label. No case that
 * can happen is left out; one that cannot may be in.
 */
final class RuleCases {
  private static final int MAX_CASES = 4096;

  private static final String TENANT = "(tenant)";

  private final List<Rule> rules;
  private Set<BitSet> cases;

  private RuleCases(List<Rule> rules) {
    this.rules = rules;
    cases = Set.of(matching(rule -> true));
  }

  /** The cases among rules whose filters on the name fit; empty if there are too many. */
  static Optional<List<List<Rule>>> of(List<Rule> rules, SampleType type, Read read) {
    RuleCases all = new RuleCases(rules);
    all.split(
        Arrays.stream(Source.values())
            .map(source -> all.matching(rule -> rule.match().admits(source, type)))
            .toList());
    Set<String> labels = new TreeSet<>(Set.of(TENANT));
    for (Rule rule : rules) {
      labels.addAll(rule.match().labelNames());
      labels.addAll(rule.requiredLabels());
    }
    labels.remove(Matcher.NAME);
    for (String label : labels) {
      List<BitSet> classes = all.classes(label, read.values(label));
      if (classes.size() > MAX_CASES || !all.split(classes)) {
        return Optional.empty();
      }
    }
    return Optional.of(
        all.cases.stream().map(matched -> matched.stream().mapToObj(rules::get).toList()).toList());
  }

  private boolean split(List<BitSet> classes) {
    Set<BitSet> finer = new LinkedHashSet<>();
    for (BitSet ofClass : new LinkedHashSet<>(classes)) {
      for (BitSet before : cases) {
        BitSet both = (BitSet) before.clone();
        both.and(ofClass);
        finer.add(both);
      }
      if (finer.size() > MAX_CASES) {
        return false;
      }
    }
    cases = finer;
    return true;
  }

  /** For each class of a label's values, the rules that let it through. */
  private List<BitSet> classes(String label, Optional<List<String>> selected) {
    List<Glob> globs =
        rules.stream().flatMap(rule -> globsOf(rule, label).stream()).distinct().toList();
    List<BitSet> classes = new ArrayList<>();
    for (String value :
        selected.orElseGet(
            () -> globs.stream().flatMap(glob -> glob.literals().stream()).toList())) {
      classes.add(letting(label, true, glob -> glob.matches(value)));
    }
    if (selected.isEmpty()) {
      classes.add(letting(label, false, glob -> false));
      for (Set<String> fitting : wildcardSets(globs)) {
        classes.add(
            letting(
                label,
                true,
                glob ->
                    (pattern(glob).equals("*") || fitting.contains(pattern(glob)))
                        != glob.isNegated()));
      }
    }
    return classes;
  }

  /** The sets of patterns that a value which no glob spells out may fit together. */
  private static List<Set<String>> wildcardSets(List<Glob> globs) {
    Map<String, List<String>> prefixes = new TreeMap<>();
    globs.stream()
        .filter(glob -> !glob.wildcardPrefixes().isEmpty() && !pattern(glob).equals("*"))
        .forEach(glob -> prefixes.put(pattern(glob), glob.wildcardPrefixes()));
    List<Set<String>> sets = new ArrayList<>(List.of(Set.of()));
    prefixes.forEach(
        (pattern, starts) -> {
          for (int i = sets.size() - 1; i >= 0 && sets.size() <= MAX_CASES; i--) {
            if (sets.get(i).stream()
                .allMatch(other -> overlap(starts, prefixes.getOrDefault(other, starts)))) {
              Set<String> larger = new HashSet<>(sets.get(i));
              larger.add(pattern);
              sets.add(larger);
            }
          }
        });
    return sets;
  }

  private static boolean overlap(List<String> some, List<String> others) {
    return some.stream()
        .anyMatch(
            one ->
                others.stream().anyMatch(other -> one.startsWith(other) || other.startsWith(one)));
  }

  private static String pattern(Glob glob) {
    return glob.toString().substring(glob.isNegated() ? 1 : 0);
  }

  private static List<Glob> globsOf(Rule rule, String label) {
    return label.equals(TENANT) ? rule.tenant().stream().toList() : rule.match().globsOf(label);
  }

  private BitSet letting(String label, boolean present, Predicate<Glob> fits) {
    return matching(
        rule ->
            label.equals(TENANT)
                ? rule.tenant().map(fits::test).orElse(true)
                : rule.match().admits(label, fits)
                    && (present || !rule.requiredLabels().contains(label)));
  }

  private BitSet matching(Predicate<Rule> test) {
    BitSet matching = new BitSet();
    for (int i = 0; i < rules.size(); i++) {
      matching.set(i, test.test(rules.get(i)));
    }
    return matching;
  }
}
