package dev.weir.cli.usage.keep;

import static java.util.Comparator.comparing;
import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.groupingBy;

import dev.weir.cli.usage.book.Book;
import dev.weir.cli.usage.book.Rate;
import dev.weir.cli.usage.book.Span;
import dev.weir.cli.usage.report.Figures;
import dev.weir.cli.usage.report.Problem;
import dev.weir.cli.usage.report.ProcessStatus;
import dev.weir.cli.usage.report.ProcessStatus.Drop;
import dev.weir.cli.usage.report.ProcessStatus.RuleMatches;
import dev.weir.cli.usage.report.Report;
import dev.weir.common.config.Unmatched;
import dev.weir.common.ring.Ring;
import dev.weir.common.rules.Rule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What the processes say of themselves at one moment, added up. */
final class Statuses {
  private static final int MAX_EXAMPLES = 10;
  private static final int MAX_NAMED = 5;

  private final Ring ring;
  private final long nowMillis;
  private final List<ReportingProcesses.Entry> heard;
  private final long silentRouters;
  private final Map<Integer, ReportingProcesses.Entry> byIndex = new HashMap<>();

  Statuses(ReportingProcesses roster, Ring ring, long nowMillis) {
    this.ring = ring;
    this.nowMillis = nowMillis;
    heard =
        roster.entries().stream()
            .filter(entry -> !entry.isSilent(nowMillis) && !entry.status.leaving())
            .sorted(comparingLong(entry -> entry.firstMillis))
            .toList();
    silentRouters =
        roster.entries().stream()
            .filter(entry -> entry.isRouter() && entry.isSilent(nowMillis))
            .count();
    // In that order, an aggregator that has restarted takes the place of its earlier self.
    for (ReportingProcesses.Entry entry : heard) {
      if (entry.status.aggregator() != null) {
        byIndex.put(entry.status.aggregator().index(), entry);
      }
    }
  }

  /** Says who is missing. */
  List<String> silences() {
    List<String> notes = new ArrayList<>();
    if (silentRouters > 0) {
      notes.add(
          (silentRouters == 1 ? "A router has" : silentRouters + " routers have")
              + " stopped reporting. What went there since is missing.");
    }
    List<String> silent =
        ring().stream()
            .filter(member -> member.status() == null)
            .map(Report.Member::address)
            .toList();
    if (!silent.isEmpty()) {
      notes.add(
          "No word from %s %s%s, so drops and pools are incomplete."
              .formatted(
                  silent.size() == 1 ? "aggregator" : silent.size() + " aggregators:",
                  String.join(", ", silent.subList(0, Math.min(MAX_NAMED, silent.size()))),
                  silent.size() > MAX_NAMED ? " and others" : ""));
    }
    return notes;
  }

  int routers() {
    return (int) heard.stream().filter(ReportingProcesses.Entry::isRouter).count();
  }

  List<Report.Member> ring() {
    return IntStream.range(0, ring.size()).mapToObj(this::member).toList();
  }

  List<Drop> drops() {
    Map<String, Drop> byReason = new TreeMap<>();
    heard.stream()
        .flatMap(entry -> entry.status.drops().stream())
        .forEach(
            drop ->
                byReason.merge(
                    drop.reason(),
                    drop,
                    (a, b) ->
                        new Drop(
                            a.reason(),
                            a.meaning(),
                            a.samples() + b.samples(),
                            b.example().isEmpty() ? a.example() : b.example())));
    return byReason.values().stream().sorted(comparingLong(drop -> -drop.samples())).toList();
  }

  /** One for each kind, the severe ones first. */
  List<Problem> problems(List<Problem> further) {
    Map<String, Problem> byKind = new TreeMap<>();
    Stream.concat(
            heard.stream().flatMap(entry -> entry.status.problems().stream()), further.stream())
        .forEach(problem -> byKind.merge(problem.kind(), problem, Problem::plus));
    return byKind.values().stream().sorted(comparing(problem -> !problem.severe())).toList();
  }

  /** The samples that went to overflow series, by tenant and output name. */
  Map<Book.Key, Long> overflows() {
    Map<Book.Key, Long> samples = new HashMap<>();
    byIndex.values().stream()
        .flatMap(entry -> entry.status.overflows().stream())
        .forEach(
            metric ->
                samples.merge(
                    new Book.Key(Book.Kind.METRIC, metric.tenant(), metric.name()),
                    metric.samples(),
                    Long::sum));
    return samples;
  }

  boolean poolsEnforced() {
    return aggregators().anyMatch(ProcessStatus.Aggregator::poolsEnforced);
  }

  List<Report.PoolUsage> pools(Map<String, Figures> figures) {
    Map<String, ProcessStatus.Pool> byName = new LinkedHashMap<>();
    aggregators()
        .flatMap(aggregator -> aggregator.pools().stream())
        .forEach(pool -> byName.merge(pool.name(), pool, ProcessStatus.Pool::plus));
    return byName.values().stream()
        .map(
            pool ->
                new Report.PoolUsage(
                    pool.name(), figures.getOrDefault(pool.name(), Figures.NONE), pool))
        .toList();
  }

  /** The file's rules, then any that only routers have, then the default rollup. */
  List<Report.RuleUsage> rules(
      List<Rule> rules, Unmatched unmatched, Map<String, Figures> figures) {
    Map<String, List<RuleMatches>> matches =
        heard.stream()
            .map(entry -> entry.status.router())
            .filter(Objects::nonNull)
            .flatMap(router -> router.rules().stream())
            .collect(groupingBy(RuleMatches::name));
    Map<String, Report.RuleUsage> byName = new LinkedHashMap<>();
    for (Rule rule : rules) {
      List<RuleMatches> own = matches.getOrDefault(rule.name(), List.of());
      byName.put(
          rule.name(),
          new Report.RuleUsage(
              rule.name(),
              rule.match().toString(),
              rule.action().name().toLowerCase(Locale.ROOT),
              rule.preview(),
              nowMillis >= rule.untilMillis(),
              own.stream().mapToLong(RuleMatches::samples).sum(),
              figures.getOrDefault(rule.name(), Figures.NONE),
              own.stream()
                  .flatMap(m -> m.examples().stream())
                  .distinct()
                  .limit(MAX_EXAMPLES)
                  .toList()));
    }
    Stream.concat(matches.keySet().stream().sorted(), Stream.of(""))
        .filter(name -> !byName.containsKey(name))
        .toList()
        .forEach(
            name ->
                byName.put(
                    name,
                    new Report.RuleUsage(
                        name,
                        "",
                        name.isEmpty() ? unmatched.name().toLowerCase(Locale.ROOT) : "unknown",
                        false,
                        false,
                        matches.getOrDefault(name, List.of()).stream()
                            .mapToLong(RuleMatches::samples)
                            .sum(),
                        figures.getOrDefault(name, Figures.NONE),
                        List.of())));
    return List.copyOf(byName.values());
  }

  private Stream<ProcessStatus.Aggregator> aggregators() {
    return byIndex.values().stream()
        .map(entry -> entry.status.aggregator())
        .filter(Objects::nonNull);
  }

  private Report.Member member(int index) {
    ReportingProcesses.Entry entry = byIndex.get(index);
    if (entry == null) {
      return new Report.Member(index, ring.address(index), 0, null);
    }
    Span minute =
        new Span(Math.max(entry.firstMillis, entry.heardMillis - Rate.MILLIS), entry.heardMillis);
    return new Report.Member(
        index,
        ring.address(index),
        Figures.rounded(entry.folded.perSecond(minute)),
        entry.status.aggregator());
  }
}
