package dev.weir.query.internal.advice;

import dev.weir.cli.usage.internal.Effect;
import dev.weir.cli.usage.internal.QuerySummary;
import dev.weir.cli.usage.internal.Readers;
import dev.weir.cli.usage.report.Advice;
import dev.weir.cli.usage.report.MetricUsage;
import dev.weir.cli.usage.report.Report;
import dev.weir.common.config.Config;
import dev.weir.common.config.Unmatched;
import dev.weir.common.rules.Rule;
import dev.weir.query.internal.impact.Judge;
import dev.weir.query.internal.impact.Judgement;
import dev.weir.query.internal.impact.KnownQueries;
import dev.weir.query.internal.impact.RuleEffect;
import dev.weir.query.internal.impact.Traffic;
import dev.weir.query.internal.impact.Verdict;
import dev.weir.query.internal.source.FoundQuery;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Adds to a usage report who reads each metric and label, and what each proposed rule would change.
 */
public final class ReportAnnotator {
  private static final int MAX_EXAMPLES = 5;

  private final Config config;
  private final KnownQueries known;
  private final Judge judge;
  private final RuleAdvisor advisor;

  private ReportAnnotator(Config config, KnownQueries known, Traffic traffic, long nowMillis) {
    this.config = config;
    this.known = known;
    List<Rule> rules = Judge.inForce(config, nowMillis);
    judge = new Judge(config, rules, traffic, known.clues());
    advisor = new RuleAdvisor(config, config.impact(), rules, known, traffic);
  }

  public static Report annotate(Report report, Config config, KnownQueries known) {
    List<String> notes =
        Stream.concat(
                known.found().notes().stream(),
                known.found().unread().stream()
                    .limit(MAX_EXAMPLES)
                    .map(file -> file.source() + " was not read: " + file.problem() + "."))
            .toList();
    if (known.queries().isEmpty()) {
      return report.with(report.metrics(), new QuerySummary(0, notes, Map.of()));
    }
    ReportAnnotator annotator =
        new ReportAnnotator(config, known, Traffic.of(report), report.timeMillis());
    Map<String, Effect> previews = new TreeMap<>();
    config.rules().stream()
        .filter(Rule::preview)
        .forEach(rule -> previews.put(rule.name(), annotator.effect(rule)));
    return report.with(
        report.metrics().stream().map(annotator::informed).toList(),
        new QuerySummary(known.queries().size(), notes, previews));
  }

  private MetricUsage informed(MetricUsage metric) {
    List<KnownQueries.Reader> readers = known.readersOf(judge.traffic().storedNames(metric.name()));
    Map<String, Readers.Some> labels = new TreeMap<>();
    for (MetricUsage.Label label : metric.labels()) {
      labels.put(
          label.name(),
          some(
              readers.stream()
                  .filter(
                      reader ->
                          reader.read().labels().needs(label.name())
                              || reader.read().labels().isVariable())));
    }
    Advice advice = safeAdvice(metric).orElse(metric.advice());
    return metric.with(
        advice,
        new Readers(
            some(readers.stream()),
            labels,
            advice == null ? null : effect(Proposal.parse(advice.rule()))));
  }

  /**
   * Usage's own advice knows no queries. It stands, with its effect, where there is none that does.
   */
  private Optional<Advice> safeAdvice(MetricUsage metric) {
    if (config.unmatched() != Unmatched.PASS
        || metric.takingEffect() != null
        || metric.rules().contains(RuleAdvisor.ADVISED + metric.name())) {
      return Optional.empty();
    }
    return advisor
        .rollup(metric.name(), List.of(metric))
        .map(
            proposal ->
                new Advice(
                    proposal.removed(),
                    proposal.saved(),
                    proposal.series() - proposal.saved(),
                    proposal.removed().size() > 1,
                    proposal.yaml(false),
                    null))
        .map(advice -> advice.cappedAt(metric.figures().outputSeries()).forTypes(metric.types()));
  }

  private Effect effect(Rule rule) {
    List<Judgement> affected = RuleEffect.of(rule, judge, known);
    int changed =
        (int) affected.stream().filter(judgement -> judgement.verdict() == Verdict.CHANGED).count();
    return new Effect(
        changed,
        affected.size() - changed,
        affected.stream()
            .limit(MAX_EXAMPLES)
            .map(judgement -> new Effect.Example(judgement.query().source(), judgement.reason()))
            .toList());
  }

  private static Readers.Some some(Stream<KnownQueries.Reader> readers) {
    List<FoundQuery> queries =
        readers
            .map(KnownQueries.Reader::query)
            .distinct()
            .sorted(Comparator.comparing(FoundQuery::kind))
            .toList();
    return new Readers.Some(
        queries.size(), queries.stream().limit(MAX_EXAMPLES).map(FoundQuery::source).toList());
  }
}
