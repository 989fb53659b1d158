package dev.weir.query.internal.advice;

import dev.weir.cli.usage.report.MetricUsage;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigException;
import dev.weir.common.config.ImpactConfig;
import dev.weir.common.frame.SampleType;
import dev.weir.common.rules.Glob;
import dev.weir.common.rules.Rule;
import dev.weir.common.yaml.Durations;
import dev.weir.query.internal.impact.Intervals;
import dev.weir.query.internal.impact.Judge;
import dev.weir.query.internal.impact.KnownQueries;
import dev.weir.query.internal.impact.RuleEffect;
import dev.weir.query.internal.impact.Traffic;
import dev.weir.query.internal.impact.TypeClues;
import dev.weir.query.internal.impact.Verdict;
import dev.weir.query.internal.promql.Matcher;
import dev.weir.query.internal.read.LabelNeed;
import dev.weir.query.internal.read.Merge;
import dev.weir.query.internal.read.Read;
import dev.weir.query.internal.source.FoundQuery;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Drafts, for a metric that is passed, the rollup that keeps just what its queries need. The draft
 * is then judged like any other rule, and given up if a query would differ.
 */
public final class RuleAdvisor {
  /**
   * What starts the names of advised rollups, and of the previews for metrics that nobody reads.
   */
  public static final String ADVISED = "advised-";

  public static final String UNREAD = "unread-";

  private final Config config;
  private final ImpactConfig settings;
  private final KnownQueries known;
  private final Traffic traffic;
  private final Judge judge;
  private final Judge blindJudge;
  private final Set<String> doubtful;

  /** {@code rules} are those that stay in force beside the advice. */
  public RuleAdvisor(
      Config config, ImpactConfig settings, List<Rule> rules, KnownQueries known, Traffic traffic) {
    this.config = config;
    this.settings = settings;
    this.known = known;
    this.traffic = traffic;
    judge = new Judge(config, rules, traffic, known.clues());
    blindJudge = new Judge(config, rules, Traffic.UNKNOWN, known.clues());
    doubtful = known.doubtfulNames();
  }

  /** {@code usage} has the metric's entry for each tenant, and is empty with no cluster to ask. */
  public Optional<Proposal> rollup(String name, List<MetricUsage> usage) {
    List<KnownQueries.Reader> readers = known.readersOf(traffic.storedNames(name));
    List<Read> reads = readers.stream().map(KnownQueries.Reader::read).toList();
    Set<Merge> merges =
        reads.stream()
            .map(read -> read.demand().merge())
            .filter(merge -> merge != Merge.ANY)
            .collect(Collectors.toSet());
    if (reads.isEmpty() || merges.contains(Merge.NONE) || merges.size() > 1 || isOffLimits(name)) {
      return Optional.empty();
    }
    Map<String, Object> keys = keys(ADVISED, name);
    LabelNeed need = reads.stream().map(Read::labels).reduce(LabelNeed::plus).orElseThrow();
    List<String> removed =
        usage.stream()
            .flatMap(metric -> metric.labels().stream())
            .filter(label -> label.values() > 1)
            .map(MetricUsage.Label::name)
            .filter(label -> mayGo(label, need))
            .distinct()
            .sorted()
            .toList();
    long saved = usage.stream().mapToLong(metric -> Savings.atLeast(metric, removed)).sum();
    if (usage.isEmpty() ? !putLabelsUnseen(need, keys) : removed.isEmpty() || saved <= 0) {
      return Optional.empty();
    }
    if (!usage.isEmpty()) {
      keys.put("without", removed);
    }
    putArithmetic(name, reads, merges.stream().findAny().orElse(Merge.ANY), keys);
    putInterval(reads, keys);
    int queries = (int) readers.stream().map(KnownQueries.Reader::query).distinct().count();
    return Optional.of(new Proposal(keys, removed, series(usage), saved, queries))
        .filter(this::changesNothing);
  }

  /** A rule that drops a metric, if no query names it or another part of its histogram. */
  public Optional<Proposal> dropIfUnread(String name, List<MetricUsage> usage) {
    String family = Traffic.familyOf(name).orElse(name);
    List<String> names =
        Stream.concat(Stream.of(family), Traffic.PARTS.stream().map(family::concat)).toList();
    if (isOffLimits(name)
        || known.readersOf(names).stream().anyMatch(reader -> !listsValuesOfAnyMetric(reader))) {
      return Optional.empty();
    }
    Map<String, Object> keys = keys(UNREAD, name);
    keys.put("action", "drop");
    return Optional.of(new Proposal(keys, List.of(), series(usage), series(usage), 0));
  }

  /** As {@code label_values(job)} does. */
  private static boolean listsValuesOfAnyMetric(KnownQueries.Reader reader) {
    return reader.query().kind() == FoundQuery.Kind.VARIABLE
        && reader.read().nameRegex().equals(Optional.of(".+"));
  }

  private static long series(List<MetricUsage> usage) {
    return usage.stream().mapToLong(Savings::series).sum();
  }

  private boolean isOffLimits(String name) {
    List<String> names =
        Stream.concat(traffic.storedNames(name).stream(), Traffic.familyOf(name).stream()).toList();
    return name.isEmpty()
        || judge.claims(name)
        || names.stream()
            .anyMatch(stored -> settings.keepsMetric(stored) || doubtful.contains(stored));
  }

  private boolean mayGo(String label, LabelNeed need) {
    return !need.needs(label)
        && !settings.keepsLabel(label)
        && !label.startsWith("__")
        && !label.equals(Rule.BUCKET_LABEL)
        && !label.equals("quantile")
        && !config.replicas().labels().contains(label);
  }

  private static Map<String, Object> keys(String prefix, String name) {
    Map<String, Object> keys = new LinkedHashMap<>();
    keys.put("name", prefix + name);
    keys.put("match", Matcher.NAME + ":" + Glob.escape(name));
    return keys;
  }

  /** Without usage, the rule can name only labels that the queries or the settings do. */
  private boolean putLabelsUnseen(LabelNeed need, Map<String, Object> keys) {
    if (need.ignored() == null
        && settings.keepLabels().stream()
            .allMatch(glob -> glob.wildcardPrefixes().isEmpty() && !glob.isNegated())) {
      Set<String> kept = new TreeSet<>(need.named());
      settings.keepLabels().forEach(glob -> kept.addAll(glob.literals()));
      kept.addAll(config.replicas().labels());
      kept.remove(Matcher.NAME);
      keys.put("by", List.copyOf(kept));
      keys.put("expansive_match", true);
      return true;
    }
    List<String> removed =
        (need.ignored() == null ? config.dropLabels() : need.ignored())
            .stream().filter(label -> mayGo(label, need)).sorted().toList();
    keys.put("without", removed);
    return !removed.isEmpty();
  }

  private void putArithmetic(String name, List<Read> reads, Merge merge, Map<String, Object> keys) {
    Set<SampleType> sent = traffic.get(name).types();
    boolean plain =
        sent.isEmpty()
            ? reads.stream().noneMatch(read -> read.demand().histogram())
            : Set.of(SampleType.GAUGE, SampleType.CUMULATIVE_COUNTER).containsAll(sent);
    boolean rated = reads.stream().anyMatch(Read::isRate);
    boolean gauge =
        sent.isEmpty() ? !TypeClues.namesCounter(name) : sent.contains(SampleType.GAUGE);
    if (plain && rated && (gauge || !TypeClues.namesCounter(name))) {
      keys.put("type", "counter");
    } else if (plain && !rated && gauge) {
      keys.put("type", "gauge");
      keys.put("aggregate", merge == Merge.ANY ? "max" : merge.name().toLowerCase(Locale.ROOT));
    } else if (sent.equals(Set.of(SampleType.DELTA_COUNTER)) && !TypeClues.namesCounter(name)) {
      keys.put("type", "delta_counter");
    }
    if (sent.isEmpty() && keys.containsKey("type")) {
      // Deltas read as another type would give wrong numbers, and nothing says that there are none.
      keys.put("match", keys.get("match") + " !__temporality__:delta");
    }
  }

  private void putInterval(List<Read> reads, Map<String, Object> keys) {
    long shortest =
        reads.stream()
            .mapToLong(Read::rangeMillis)
            .filter(range -> range > 0)
            .min()
            .orElse(Long.MAX_VALUE);
    Duration interval =
        Intervals.longestFor(config, shortest, settings.scrapeInterval()).orElse(config.interval());
    if (!interval.equals(config.interval())) {
      keys.put("interval", Durations.format(interval));
    }
  }

  /** {@code weir impact} must agree whether or not it is given the cluster. */
  private boolean changesNothing(Proposal proposal) {
    Rule rule;
    try {
      rule = Proposal.parse(proposal.yaml(false));
    } catch (ConfigException unusableName) {
      return false;
    }
    return RuleEffect.of(rule, judge, known).isEmpty()
        && RuleEffect.of(rule, blindJudge, known).stream()
            .noneMatch(judgement -> judgement.verdict() == Verdict.CHANGED);
  }
}
