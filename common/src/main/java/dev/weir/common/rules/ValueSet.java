package dev.weir.common.rules;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The values of one label that a rule's filters let through. */
final class ValueSet {
  static final ValueSet ANY = new ValueSet(List.of());

  private static final int MAX_JOINED_EXAMPLES = 8;

  private final List<Filter> filters;
  private final List<String> literals = new ArrayList<>();
  private final List<String> examples = new ArrayList<>();
  private final String prefix;

  private ValueSet(List<Filter> filters) {
    this.filters = filters;
    String longestPrefix = "";
    for (Filter filter : filters) {
      List<Wildcard> choices = filter.glob().alternatives();
      boolean plain = !filter.isInverted() && !filter.glob().isNegated();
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
    literals.removeIf(value -> !contains(value));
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
  List<String> literals() {
    return literals;
  }

  /** Looks for a value in both sets among those that the patterns suggest, alone or joined. */
  Optional<String> common(ValueSet other) {
    if (!prefix.startsWith(other.prefix) && !other.prefix.startsWith(prefix)) {
      return Optional.empty();
    }
    Stream<String> joined =
        examples.stream()
            .limit(MAX_JOINED_EXAMPLES)
            .flatMap(
                mine ->
                    other.examples.stream()
                        .limit(MAX_JOINED_EXAMPLES)
                        .flatMap(theirs -> Stream.of(mine + theirs, theirs + mine)));
    return Stream.of(examples.stream(), other.examples.stream(), joined, Stream.of("any_name", ""))
        .flatMap(values -> values)
        .filter(value -> contains(value) && other.contains(value))
        .findFirst();
  }

  private boolean contains(String value) {
    return filters.stream().allMatch(filter -> filter.matches(value));
  }
}
