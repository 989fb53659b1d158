package dev.weir.common.rules;

import com.google.common.collect.Sets;
import dev.weir.common.labels.Labels;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * Finds pairs of rollups that would write one series: the same name with the same labels, either
 * from the same input, which would count twice, or by different arithmetic. Rules that feed one
 * series from different inputs in the same way are a union, and are fine.
 *
 * <p>Nothing is reported on suspicion. Whether {@code team:a} and {@code service:b} ever meet
 * depends on the traffic, so such pairs are left to the router, which sees it.
 */
public final class Collisions {
  /** Two rules, by position, and the name of an output that both would write. */
  public record Collision(int earlier, int later, String example) {}

  /** One output of a rule. Outputs can collide only when they are in the same group. */
  private record Output(
      int position,
      Rule rule,
      Group group,
      List<Object> arithmetic,
      Map<String, ValueSet> filters,
      Set<String> filtered,
      Set<String> filteredAndKept) {}

  private record Group(NameTemplate name, boolean keeps, Set<String> labels) {
    boolean retains(String label) {
      return labels.contains(label) == keeps;
    }
  }

  private final List<String> dropLabels;
  private final Duration interval;

  /** Takes the settings that hold for a rule that has none of its own. */
  public Collisions(List<String> dropLabels, Duration interval) {
    this.dropLabels = dropLabels;
    this.interval = interval;
  }

  /** Returns at most one collision for each later rule. */
  public List<Collision> find(List<Rule> rules) {
    Map<Group, List<Output>> groups = new HashMap<>();
    Map<Integer, Collision> found = new TreeMap<>();
    for (int position = 0; position < rules.size(); position++) {
      for (Output output : outputs(position, rules.get(position))) {
        List<Output> group = groups.computeIfAbsent(output.group(), key -> new ArrayList<>());
        for (Output earlier : group) {
          if (earlier.position() < position && !found.containsKey(position)) {
            collide(earlier, output)
                .ifPresent(collision -> found.put(collision.later(), collision));
          }
        }
        group.add(output);
      }
    }
    return List.copyOf(found.values());
  }

  private List<Output> outputs(int position, Rule rule) {
    // What a replaced path or relabelling gives is known only once a series has come.
    if (rule.action() != Action.ROLLUP
        || rule.preview()
        || !rule.graphiteReplace().isEmpty()
        || rule.relabels()) {
      return List.of();
    }
    Set<String> labels = Set.copyOf(rule.by().or(rule::without).orElse(dropLabels));
    Map<String, ValueSet> filters = ValueSet.byLabel(rule);
    Set<String> filtered =
        Set.copyOf(Sets.difference(filters.keySet(), Set.of(Labels.NAME, Condition.TENANT)));
    List<NameTemplate> names = rule.outputNames();
    List<Output> outputs = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      for (NameTemplate name : withKnownNames(names.get(i), filters)) {
        Group group = new Group(name, rule.by().isPresent(), labels);
        outputs.add(
            new Output(
                position,
                rule,
                group,
                arithmetic(rule, i),
                filters,
                filtered,
                Set.copyOf(Sets.filter(filtered, group::retains))));
      }
    }
    return outputs;
  }

  /** Adds what a template gives for inputs that are named outright, to meet constant names. */
  private static Set<NameTemplate> withKnownNames(
      NameTemplate template, Map<String, ValueSet> filters) {
    Set<NameTemplate> names = new HashSet<>(Set.of(template));
    for (String input : filters.getOrDefault(Labels.NAME, ValueSet.ANY).literals()) {
      names.add(NameTemplate.constant(template.render(input)));
    }
    return names;
  }

  private List<Object> arithmetic(Rule rule, int output) {
    Aggregate aggregate =
        rule.aggregates().isEmpty() ? Aggregate.parse("sum") : rule.aggregates().get(output);
    return List.of(
        aggregate.aggregation(),
        aggregate.quantile(),
        rule.interval().orElse(interval),
        rule.gaugeValue(),
        rule.type());
  }

  private static Optional<Collision> collide(Output a, Output b) {
    boolean merges = a.arithmetic().equals(b.arithmetic());
    boolean sameKind = (a.rule().match().kinds() & b.rule().match().kinds()) != 0;
    boolean fixedName = a.rule().metricName().isConstant() || b.rule().metricName().isConstant();
    if (!sameKind && (merges || !fixedName)) {
      return Optional.empty();
    }
    NameTemplate name = a.group().name();
    Optional<String> input =
        name.isConstant() && !merges ? Optional.of("") : commonValue(a, b, Labels.NAME, merges);
    return input
        .filter(
            found ->
                labelsMeet(a, b, merges) && commonValue(a, b, Condition.TENANT, merges).isPresent())
        .map(found -> new Collision(a.position(), b.position(), name.render(found)));
  }

  private static boolean labelsMeet(Output a, Output b, boolean merges) {
    // Where the arithmetic differs, only what reaches the output can keep two rules apart.
    Set<String> ofA = merges ? a.filtered() : a.filteredAndKept();
    Set<String> ofB = merges ? b.filtered() : b.filteredAndKept();
    Set<String> all = ofA.size() > ofB.size() ? ofA : ofB;
    return all.containsAll(ofA)
        && all.containsAll(ofB)
        && all.stream().allMatch(label -> commonValue(a, b, label, merges).isPresent());
  }

  /** A far-fetched overlap is worth refusing only where the router could not make it harmless. */
  private static Optional<String> commonValue(Output a, Output b, String label, boolean merges) {
    ValueSet ofA = a.filters().getOrDefault(label, ValueSet.ANY);
    ValueSet ofB = b.filters().getOrDefault(label, ValueSet.ANY);
    return merges ? ofA.common(ofB) : ofA.common(ofB).or(() -> ofA.joined(ofB));
  }
}
