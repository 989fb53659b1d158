package dev.weir.query.internal.impact;

import dev.weir.common.config.Config;
import dev.weir.common.config.Unmatched;
import dev.weir.common.frame.SampleType;
import dev.weir.common.rules.Action;
import dev.weir.common.rules.Glob;
import dev.weir.common.rules.NameTemplate;
import dev.weir.common.rules.Rule;
import dev.weir.common.rules.Source;
import dev.weir.query.internal.impact.Loss.Kind;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Matcher;
import dev.weir.query.internal.read.Read;
import dev.weir.query.internal.read.ReadFinder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Finds what one configuration changes for a selector. Safe on any thread. */
public final class Judge {
  private static final int MAX_CACHED_NAMES = 20_000;
  private static final List<SampleType> WHOLE_TYPES =
      List.of(SampleType.CUMULATIVE_HISTOGRAM, SampleType.DELTA_HISTOGRAM);

  final Config config;
  final Traffic traffic;
  final TypeClues clues;
  final Relabelling relabelling;
  final Relabelling outputRelabelling;
  private final List<Rule> rules;
  private final List<Rule> renaming;
  private final Map<String, List<Rule>> rulesByName = new ConcurrentHashMap<>();

  public Traffic traffic() {
    return traffic;
  }

  /** The same, with one rule more, or in place of the rule of that name. */
  public Judge with(Rule rule) {
    return new Judge(
        config,
        Stream.concat(
                rules.stream().filter(other -> !other.name().equals(rule.name())), Stream.of(rule))
            .toList(),
        traffic,
        clues);
  }

  /** Whether a rule drops, passes or rolls up some series of this metric. */
  public boolean claims(String name) {
    return Stream.concat(Stream.of(name), Traffic.familyOf(name).stream())
        .flatMap(input -> rulesFor(input).stream())
        .anyMatch(rule -> rule.action() != Action.RAW);
  }

  /** For the rules in force at this time, with no traffic and no other queries to go by. */
  public static Judge of(Config config, long nowMillis) {
    return new Judge(config, inForce(config, nowMillis), Traffic.UNKNOWN, new TypeClues(List.of()));
  }

  /** {@code rules} take the place of the configuration's, and all apply. */
  public Judge(Config config, List<Rule> rules, Traffic traffic, TypeClues clues) {
    this.config = config;
    this.rules = rules;
    this.traffic = traffic;
    this.clues = clues;
    relabelling = new Relabelling("relabel_configs", config.relabelConfigs());
    outputRelabelling = new Relabelling("output_relabel_configs", config.outputRelabelConfigs());
    renaming =
        rules.stream()
            .filter(
                rule ->
                    !rule.outputNames().equals(List.of(NameTemplate.KEEP))
                        || !rule.graphiteReplace().isEmpty())
            .toList();
  }

  /** The rules that are no previews and have not ended. */
  public static List<Rule> inForce(Config config, long nowMillis) {
    return config.rules().stream()
        .filter(rule -> !rule.preview() && nowMillis < rule.untilMillis())
        .toList();
  }

  /** Everything that differs for a query that does not read recording rules' results. */
  public List<Finding> findings(Expr query) {
    return ReadFinder.of(query).stream()
        .flatMap(read -> findings(read).stream())
        .distinct()
        .toList();
  }

  public List<Finding> findings(Read read) {
    List<String> names =
        read.names().orElseGet(() -> namesInSight().filter(read.nameTest()).toList());
    List<Finding> findings = new ArrayList<>();
    names.forEach(name -> findings.addAll(findings(read, name, names.size() > 1)));
    if (read.names().isEmpty() && mayAlterUnseen(read)) {
      findings.add(
          Finding.doubt(
              "",
              "a selector does not name its metrics",
              read.selector() + " may select some that the configuration alters",
              "name them, or give --url, so that they are known"));
    }
    return findings;
  }

  /** {@code together} says that the selector has other metrics too. */
  public List<Finding> findings(Read read, String name, boolean together) {
    List<Finding> findings = new ArrayList<>();
    Optional<String> family = Traffic.familyOf(name);
    boolean arrivesPlain = traffic.metrics().containsKey(name);
    boolean arrivesWhole = family.filter(whole -> traffic.get(whole).hasParts()).isPresent();
    boolean rolledUp = false;
    if (arrivesPlain || !arrivesWhole) {
      Set<SampleType> sent = traffic.get(name).types();
      FormCheck plain = new FormCheck(this, read, name, name);
      findings.addAll(plain.run(sent.isEmpty() ? clues.typesOf(name, read) : new TreeSet<>(sent)));
      rolledUp = !plain.onlyPasses();
      if (sent.isEmpty() && findings.isEmpty() && !traffic.complete()) {
        findings.addAll(asAnotherType(read, name));
      }
    }
    if (family.isPresent() && (arrivesWhole || (!arrivesPlain && mayArriveWhole(name)))) {
      FormCheck whole = new FormCheck(this, read, name, family.get());
      List<Finding> ofWhole =
          whole.run(arrivesWhole ? new TreeSet<>(traffic.get(family.get()).types()) : WHOLE_TYPES);
      boolean named = arrivesWhole || !rulesFor(name).containsAll(rulesFor(family.get()));
      if (named || findings.isEmpty()) {
        ofWhole.forEach(
            found ->
                findings.add(
                    named
                        ? found
                        : found.with(
                            Verdict.UNKNOWN,
                            "if it comes from an OTLP histogram, rules see it as "
                                + family.get()
                                + "; match that name too")));
      }
      rolledUp |= !whole.onlyPasses();
    }
    findings.addAll(addedTo(name));
    if (together
        && rolledUp
        && (!read.function().isEmpty() || read.demand().overwritten().contains(Matcher.NAME))) {
      findings.add(
          Finding.doubt(
              name,
              "a selector has several metrics that are rolled up",
              "without their names, their rollups may collide",
              "select each by itself"));
    }
    return findings;
  }

  /** A rule that does nothing to the type that a metric seems to have may know better. */
  private List<Finding> asAnotherType(Read read, String name) {
    List<SampleType> assumed = clues.typesOf(name, read);
    List<SampleType> others =
        rulesFor(name).stream()
            .filter(rule -> !name.endsWith("_total") || Names.listed(rule).isPresent())
            .filter(rule -> assumed.stream().noneMatch(type -> actsOn(rule, type)))
            .flatMap(rule -> Stream.of(SampleType.values()).filter(type -> actsOn(rule, type)))
            .distinct()
            .toList();
    return others.isEmpty()
        ? List.of()
        : new FormCheck(this, read, name, name)
            .run(others).stream()
                .map(
                    found ->
                        found.with(
                            Verdict.UNKNOWN,
                            "that depends on the type that it is sent with, which --url tells"))
                .toList();
  }

  private static boolean actsOn(Rule rule, SampleType type) {
    return Stream.of(Source.values()).anyMatch(source -> rule.match().admits(source, type))
        && (rule.aggregates().isEmpty()
            || rule.aggregates().stream()
                .anyMatch(aggregate -> aggregate.aggregation().appliesTo(rule.typeOf(type))));
  }

  /** A rule that states a type shows that the metric is a plain number. */
  private boolean mayArriveWhole(String name) {
    return rulesFor(name).stream().noneMatch(rule -> rule.type().isPresent());
  }

  List<Rule> rulesFor(String name) {
    if (rulesByName.size() > MAX_CACHED_NAMES) {
      rulesByName.clear();
    }
    return rulesByName.computeIfAbsent(
        name, key -> rules.stream().filter(rule -> Names.takes(rule, key)).toList());
  }

  /** Finds other metrics that are written under a name. */
  List<Finding> addedTo(String name) {
    List<Finding> findings = new ArrayList<>();
    addedTo(name, name, findings);
    Traffic.familyOf(name).ifPresent(family -> addedTo(family, name, findings));
    return findings;
  }

  private void addedTo(String output, String metric, List<Finding> findings) {
    Loss loss = Loss.of(Kind.ADDED, metric);
    for (Rule rule : renaming) {
      if (rule.outputNames().stream()
          .anyMatch(template -> givesToAnother(rule, template, output))) {
        findings.add(
            new Finding(
                Verdict.CHANGED,
                loss,
                rule.name(),
                Writer.describe(rule) + " writes other metrics under a name that is read",
                "the raw series have nothing of them there",
                Fix.of("none, if the query was written for that rule")));
      }
    }
    Stream.concat(
            Stream.of(relabelling, outputRelabelling),
            rules.stream()
                .filter(Rule::relabels)
                .flatMap(rule -> Relabelling.ownedBy(rule).stream()))
        .flatMap(steps -> steps.renamingTo(output).stream())
        .forEach(
            where ->
                findings.add(
                    new Finding(
                        Verdict.UNKNOWN,
                        loss,
                        "",
                        where + " may give a name that is read to other metrics",
                        "",
                        Fix.of("check what that step renames"))));
  }

  private static boolean givesToAnother(Rule rule, NameTemplate template, String output) {
    if (template.isConstant()) {
      return template.render("").equals(output)
          && !Names.listed(rule).equals(Optional.of(List.of(output)));
    } else if (!rule.graphiteReplace().isEmpty()) {
      return rule.graphiteReplace().values().stream()
          .allMatch(part -> output.contains(part.replaceAll("\\W", "_")));
    }
    return Names.input(template, output)
        .filter(input -> !input.equals(output) && Names.takes(rule, input))
        .isPresent();
  }

  /** The names that the traffic has or the rules spell out, and what the rules make of them. */
  private Stream<String> namesInSight() {
    Set<String> names = new TreeSet<>();
    traffic.metrics().keySet().forEach(name -> names.addAll(traffic.storedNames(name)));
    rules.forEach(rule -> Names.nameGlob(rule).ifPresent(glob -> names.addAll(glob.literals())));
    List<String> inputs = List.copyOf(names);
    for (Rule rule : renaming) {
      inputs.stream()
          .filter(name -> Names.takes(rule, name))
          .forEach(
              name -> rule.outputNames().forEach(template -> names.add(template.render(name))));
    }
    return names.stream();
  }

  /**
   * Whether a selector without a list of names may have a metric that is altered and not in sight.
   */
  private boolean mayAlterUnseen(Read read) {
    if (traffic.complete()) {
      return !relabelling.isEmpty() || !outputRelabelling.isEmpty();
    } else if (config.unmatched() != Unmatched.PASS || altersLabels()) {
      return true;
    }
    return rules.stream()
        .filter(rule -> rule.action() != Action.PASS)
        .anyMatch(rule -> mayTouch(rule, read));
  }

  private boolean mayTouch(Rule rule, Read read) {
    Optional<Glob> glob = Names.nameGlob(rule);
    if (glob.isEmpty() || (renaming.contains(rule) && !glob.get().wildcardPrefixes().isEmpty())) {
      return true;
    }
    Predicate<String> selected = read.nameTest();
    return glob.get().wildcardPrefixes().stream()
            .anyMatch(prefix -> Names.mayMatchFrom(read.nameRegex().orElse(".*"), prefix))
        || glob.get().literals().stream()
            .flatMap(
                name -> rule.outputNames().stream().flatMap(to -> Stream.of(name, to.render(name))))
            .flatMap(name -> Traffic.PARTS.stream().map(name::concat))
            .filter(selected)
            .anyMatch(part -> !findings(read, part, true).isEmpty());
  }

  private boolean altersLabels() {
    return !relabelling.isEmpty()
        || !outputRelabelling.isEmpty()
        || !config.derivedLabels().isEmpty()
        || !config.externalLabels().isEmpty();
  }

  /** Whether every series is written as it came. */
  boolean altersNothing() {
    return config.unmatched() == Unmatched.PASS
        && !altersLabels()
        && rules.stream().allMatch(rule -> rule.action() == Action.PASS);
  }
}
