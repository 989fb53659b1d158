package dev.weir.query.internal.impact;

import dev.weir.common.rules.NameTemplate;
import dev.weir.common.rules.Rule;
import dev.weir.query.internal.read.Read;
import dev.weir.query.internal.source.FoundQuery;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** What one rule more would change. It looks only at the queries that the rule can reach. */
public final class RuleEffect {
  private RuleEffect() {}

  /** The queries with new findings, alerts first. */
  public static List<Judgement> of(Rule rule, Judge before, KnownQueries known) {
    Judge after = before.with(rule);
    Map<FoundQuery, List<Finding>> found = new LinkedHashMap<>();
    Deque<FoundQuery> recorders = new ArrayDeque<>();
    for (String name : reach(rule, before.traffic, known)) {
      for (KnownQueries.Reader reader : known.readersOf(List.of(name))) {
        Read read = reader.read();
        boolean together = read.names().map(names -> names.size() > 1).orElse(true);
        Judgement now = new Judgement(reader.query(), after.findings(read, name, together));
        if (now.verdict() != Verdict.SAME) {
          add(
              now.since(new Judgement(reader.query(), before.findings(read, name, together))),
              found,
              recorders);
        }
      }
    }
    while (!recorders.isEmpty()) {
      FoundQuery recorder = recorders.remove();
      List<Finding> inherited =
          found.getOrDefault(recorder, List.of()).stream()
              .map(finding -> finding.through(recorder))
              .distinct()
              .toList();
      known
          .readersOf(List.of(recorder.name()))
          .forEach(reader -> add(new Judgement(reader.query(), inherited), found, recorders));
    }
    return found.entrySet().stream()
        .map(entry -> new Judgement(entry.getKey(), entry.getValue()))
        .sorted(Judgement.MOST_URGENT_FIRST)
        .toList();
  }

  private static void add(
      Judgement judgement, Map<FoundQuery, List<Finding>> found, Deque<FoundQuery> recorders) {
    FoundQuery query = judgement.query();
    if (judgement.verdict() != Verdict.SAME) {
      if (query.kind() == FoundQuery.Kind.RECORDING && !found.containsKey(query)) {
        recorders.add(query);
      }
      found.computeIfAbsent(query, key -> new ArrayList<>()).addAll(judgement.findings());
    }
  }

  /** The stored names that the rule may take from or write to. */
  private static Set<String> reach(Rule rule, Traffic traffic, KnownQueries known) {
    Set<String> names = new TreeSet<>();
    Optional<List<String>> listed = Names.listed(rule);
    if (listed.isEmpty()) {
      names.addAll(known.names());
      traffic.metrics().keySet().forEach(name -> names.addAll(traffic.storedNames(name)));
      return names;
    }
    for (String input : listed.get()) {
      for (NameTemplate template :
          Stream.concat(Stream.of(NameTemplate.KEEP), rule.outputNames().stream()).toList()) {
        names.add(template.render(input));
        if (traffic.get(input).hasParts() || traffic.get(input).types().isEmpty()) {
          Traffic.PARTS.forEach(part -> names.add(template.render(input) + part));
        }
      }
    }
    return names;
  }
}
