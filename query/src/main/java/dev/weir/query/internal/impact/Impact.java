package dev.weir.query.internal.impact;

import dev.weir.common.config.Config;
import dev.weir.common.rules.Rule;
import dev.weir.query.internal.read.QueryReads;
import dev.weir.query.internal.read.Read;
import dev.weir.query.internal.source.FoundQuery;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Judges a set of queries, following recording rules to the queries that read their results. */
public final class Impact {
  private static final Set<String> ALERT_METRICS = Set.of("ALERTS", "ALERTS_FOR_STATE");

  private final List<QueryReads> queries;
  private final Judge judge;
  private final Map<String, List<Integer>> recorders = new HashMap<>();

  private Impact(KnownQueries known, Judge judge) {
    this.queries = known.queries();
    this.judge = judge;
    for (int i = 0; i < queries.size(); i++) {
      FoundQuery query = queries.get(i).query();
      Set<String> written =
          switch (query.kind()) {
            case RECORDING -> Set.of(query.name());
            case ALERT -> query.name().isEmpty() ? Set.of() : ALERT_METRICS;
            default -> Set.of();
          };
      for (String name : written) {
        recorders.computeIfAbsent(name, key -> new ArrayList<>()).add(i);
      }
    }
  }

  /**
   * One judgement for each query, in order. {@code rules} take the place of the configuration's.
   */
  public static List<Judgement> of(
      KnownQueries known, Config config, List<Rule> rules, Traffic traffic) {
    return new Impact(known, new Judge(config, rules, traffic, known.clues())).judgements();
  }

  /** The judgements, with only what is new since those of another configuration. */
  public static List<Judgement> since(List<Judgement> now, List<Judgement> before) {
    return IntStream.range(0, now.size()).mapToObj(i -> now.get(i).since(before.get(i))).toList();
  }

  private List<Judgement> judgements() {
    List<List<Finding>> own = new ArrayList<>();
    List<Set<Integer>> sources = new ArrayList<>();
    for (QueryReads query : queries) {
      own.add(ownFindings(query));
      sources.add(
          query.reads().stream()
              .flatMap(this::recordersOf)
              .collect(Collectors.toCollection(LinkedHashSet::new)));
    }
    List<Judgement> judgements = new ArrayList<>();
    for (int i = 0; i < queries.size(); i++) {
      List<Finding> findings = new ArrayList<>(own.get(i));
      Set<Integer> reached = new HashSet<>(Set.of(i));
      for (Deque<Integer> next = new ArrayDeque<>(sources.get(i)); !next.isEmpty(); ) {
        int source = next.remove();
        if (reached.add(source)) {

          own.get(source)
              .forEach(finding -> findings.add(finding.through(queries.get(source).query())));
          next.addAll(sources.get(source));
        }
      }
      judgements.add(new Judgement(queries.get(i).query(), findings));
    }
    return judgements;
  }

  private List<Finding> ownFindings(QueryReads query) {
    if (query.problem() != null) {
      return List.of(
          Finding.doubt(
              "", "a query cannot be parsed", query.problem(), "correct it, or check it by eye"));
    }
    List<Finding> findings = new ArrayList<>();
    for (Read read : query.reads()) {
      if (read.names().isEmpty()) {
        findings.addAll(judge.findings(read));
      }
      List<String> names = read.names().orElse(List.of());
      names.forEach(name -> findings.addAll(findings(read, name, names.size() > 1)));
    }
    return findings.stream().distinct().toList();
  }

  private List<Finding> findings(Read read, String name, boolean together) {
    boolean arrives = judge.traffic.metrics().containsKey(name);
    boolean recorded = recordersOf(read).findAny().isPresent() && recorders.containsKey(name);
    // The store keeps a rule's results itself, unless there is a sign that they go through Weir.
    boolean throughWeir =
        arrives
            || (!judge.traffic.complete()
                && judge.rulesFor(name).stream()
                    .anyMatch(rule -> Names.nameGlob(rule).isPresent()));
    List<Finding> findings =
        new ArrayList<>(
            recorded && !throughWeir ? judge.addedTo(name) : judge.findings(read, name, together));
    if (!recorded
        && (name.contains(":") || ALERT_METRICS.contains(name))
        && !arrives
        && !judge.altersNothing()) {
      findings.add(
          Finding.doubt(
              name,
              "a metric seems to come from a rule that is not among the queries",
              "",
              "add that rule's file, or the store's URL"));
    }
    return findings;
  }

  private Stream<Integer> recordersOf(Read read) {
    List<String> names =
        read.names()
            .orElseGet(() -> recorders.keySet().stream().filter(read.nameTest()).sorted().toList());
    Optional<List<String>> alerts = read.values("alertname");
    return names.stream()
        .flatMap(name -> recorders.getOrDefault(name, List.of()).stream())
        .filter(
            index -> {
              FoundQuery rule = queries.get(index).query();
              return rule.kind() != FoundQuery.Kind.ALERT
                  || alerts.map(listed -> listed.contains(rule.name())).orElse(true);
            });
  }
}
