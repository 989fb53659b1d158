package dev.weir.common.rules;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** The values of one label that a rule's filters let through. */
final class ValueSet {
  static final ValueSet ANY = new ValueSet(List.of());

  private static final int MAX_JOINED_EXAMPLES = 8;

  private final List<Filter> filters;
  private final Set<String> literals = new LinkedHashSet<>();
  private final List<String> examples = new ArrayList<>();
  private final String prefix;
  private final boolean isList;

  private ValueSet(List<Filter> filters) {
    this.filters = filters;
    String longestPrefix = "";
    boolean listed = false;
    for (Filter filter : filters) {
      List<Wildcard> choices = filter.glob().alternatives();
      boolean plain = !filter.isInverted() && !filter.glob().isNegated();
      listed |= plain && choices.stream().allMatch(Wildcard::isLiteral);
      for (Wildcard choice : choices) {
        examples.add(choice.example(""));
        if (!choice.isLiteral()) {
          examples.add(choice.example("x"));
        } else if (plain) {
          literals.add(choice.example(""));
        }
      }
      if (plain
          && choices.size() == 1
          && choices.get(0).prefix().length() > longestPrefix.length()) {
        longestPrefix = choices.get(0).prefix();
      }
    }
    prefix = longestPrefix;
    examples.addAll(List.of("any_name", ""));
    examples.removeIf(value -> !contains(value));
    literals.removeIf(value -> !contains(value));
    isList = listed;
  }

  static Map<String, ValueSet> byLabel(Rule rule) {
    List<Filter> filters = new ArrayList<>(rule.match().filters());
    rule.tenant().ifPresent(glob -> filters.add(new Filter(Condition.TENANT, glob, false)));
    Map<String, ValueSet> sets = new HashMap<>();
    filters.stream()
        .collect(Collectors.groupingBy(Filter::label))
        .forEach((label, ofLabel) -> sets.put(label, new ValueSet(ofLabel)));
    return sets;
  }

  /** Returns the values that the filters name outright. */
  Set<String> literals() {
    return literals;
  }

  /** Looks for a value in both sets, among those that either set's patterns suggest. */
  Optional<String> common(ValueSet other) {
    if (startsDifferently(other)) {
      return Optional.empty();
    }
    return firstIn(other).or(() -> other.firstIn(this));
  }

  /**
   * Looks harder, for a value that takes from both, as {@code a_b} does from {@code a*} and {@code
   * *b}.
   */
  Optional<String> joined(ValueSet other) {
    if (startsDifferently(other) || isList || other.isList) {
      return Optional.empty();
    }
    for (String mine : examples.subList(0, Math.min(examples.size(), MAX_JOINED_EXAMPLES))) {
      for (String theirs :
          other.examples.subList(0, Math.min(other.examples.size(), MAX_JOINED_EXAMPLES))) {
        for (String value : List.of(mine + theirs, theirs + mine)) {
          if (contains(value) && other.contains(value)) {
            return Optional.of(value);
          }
        }
      }
    }
    return Optional.empty();
  }

  private boolean startsDifferently(ValueSet other) {
    return !prefix.startsWith(other.prefix) && !other.prefix.startsWith(prefix);
  }

  private Optional<String> firstIn(ValueSet other) {
    for (String value : examples) {
      if (other.isList ? other.literals.contains(value) : other.contains(value)) {
        return Optional.of(value);
      }
    }
    return Optional.empty();
  }

  private boolean contains(String value) {
    for (Filter filter : filters) {
      if (!filter.matches(value)) {
        return false;
      }
    }
    return true;
  }
}
