package dev.weir.cli.usage.advice;

import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.weir.cli.usage.book.MetricAccount;
import dev.weir.cli.usage.book.MetricAccount.Written;
import dev.weir.cli.usage.report.Advice;
import dev.weir.common.config.Config;
import dev.weir.common.config.ImpactConfig;
import dev.weir.common.rules.Action;
import dev.weir.common.rules.Rule;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import java.util.regex.Pattern;

/** Picks, for a metric, the change to one rule that saves the most outputs. */
public final class Advisor {
  private static final long LEAST_SAVED = 10;
  // Well above the error of a difference between two sketches.
  private static final double LEAST_SAVED_PART = 0.05;

  private static final long FEW_VALUES = 100;
  // Usage cannot show that people tell series apart by these, but they nearly always do.
  private static final Pattern MEANINGFUL =
      Pattern.compile(
          "(?i)(.*_)?(action|class|cluster|code|condition|direction|env|environment|error|job|kind|level|method|mode|op|operation"
              + "|outcome|phase|reason|region|resource|result|service|severity|state|status|success|type|unit|verb)");

  private record Cut(List<String> labels, long saved, boolean rough) {}

  private final RuleDrafts drafts;
  private final ImpactConfig impact;
  // Without the first two a histogram or a summary means nothing; the others are set after rules.
  private final Set<String> untouchable = new HashSet<>(Set.of("le", "quantile"));

  private final BiPredicate<String, String> exists;
  private final List<Rule> previews;

  /** An advisor that knows of no metric but the one that it is asked about. */
  public Advisor(Config config) {
    this(config, (tenant, name) -> false);
  }

  /** {@code exists} tells whether a tenant has a metric of some name. */
  public Advisor(Config config, BiPredicate<String, String> exists) {
    this.exists = exists;
    previews = config.rules().stream().filter(Rule::preview).toList();
    drafts = new RuleDrafts(config);
    impact = config.impact();
    untouchable.addAll(config.externalLabels().keySet());
    config.outputRelabelConfigs().forEach(step -> untouchable.add(step.targetLabel()));
  }

  public Optional<Advice> advise(String tenant, String name, MetricAccount metric) {
    if (impact.keepsMetric(name)) {
      return Optional.empty();
    }
    List<Written> written = metric.written();
    long all = written.stream().mapToLong(Written::series).sum();
    boolean isPart = isPart(tenant, name, metric);
    List<Advice> choices = new ArrayList<>();
    written.stream()
        .collect(groupingBy(Written::rule, TreeMap::new, toList()))
        .forEach(
            (rule, views) -> {
              var subject =
                  new RuleDrafts.Subject(tenant, name, views.get(0).name(), metric.rules(), isPart);
              cut(views, metric.values())
                  .flatMap(
                      cut ->
                          previewed(cut, rule, views, all, metric)
                              .or(() -> drafted(cut, rule, subject, all)))
                  .ifPresent(choices::add);
            });
    return choices.stream()
        .max(comparingLong(Advice::savedSeries))
        .map(advice -> advice.forTypes(metric.types()));
  }

  /** Whether it is one of the series in which Prometheus sends a histogram or a summary. */
  private boolean isPart(String tenant, String name, MetricAccount metric) {
    String stem = RuleDrafts.stemOf(name);
    return name.equals(stem + "_bucket")
        ? metric.values().containsKey("le")
        : !name.equals(stem)
            && exists.test(tenant, stem + "_count")
            && exists.test(tenant, stem + "_sum");
  }

  private Optional<Advice> drafted(Cut cut, String writer, RuleDrafts.Subject subject, long all) {
    return drafts
        .dropping(cut.labels(), writer, subject)
        .map(draft -> advice(cut, all, draft, writer))
        .map(
            advice ->
                subject.isPart() && writer.isEmpty()
                    ? advice.noting(
                        "The rule takes the buckets, the count and the sum, which belong together."
                            + " The figures are for this part alone.")
                    : advice);
  }

  /** Where a preview already makes that cut in what no rule claims, the advice is to apply it. */
  private Optional<Advice> previewed(
      Cut cut, String writer, List<Written> views, long all, MetricAccount metric) {
    long now = views.stream().mapToLong(Written::series).sum();
    for (Rule rule : writer.isEmpty() ? previews : List.<Rule>of()) {
      List<Written> then = metric.previewed(rule.name());
      long saved = now - then.stream().mapToLong(Written::series).sum();
      Set<String> gone = new TreeSet<>();
      views.forEach(view -> gone.addAll(view.savedByLabel().keySet()));
      then.forEach(view -> gone.removeAll(view.savedByLabel().keySet()));
      if (rule.action() == Action.ROLLUP
          && !then.isEmpty()
          && saved > 0
          && gone.containsAll(cut.labels())) {
        Cut made = new Cut(List.copyOf(gone), saved, false);
        return Optional.of(
            advice(made, all, rule, rule.name())
                .noting("That rule is already a preview. This is the same without preview: true."));
      }
    }
    return Optional.empty();
  }

  private boolean mayGo(String label, Map<String, Long> values) {
    return !untouchable.contains(label)
        && !impact.keepsLabel(label)
        && !(values.getOrDefault(label, 0L) <= FEW_VALUES && MEANINGFUL.matcher(label).matches());
  }

  private static Advice advice(Cut cut, long all, Rule draft, String rule) {
    return new Advice(
        cut.labels(),
        cut.saved(),
        all - cut.saved(),
        cut.rough(),
        RuleText.of(draft),
        rule.isEmpty() ? null : rule);
  }

  private Optional<Cut> cut(List<Written> views, Map<String, Long> values) {
    long series = views.stream().mapToLong(Written::series).sum();
    double least = Math.max(LEAST_SAVED, series * LEAST_SAVED_PART);
    Map<String, Long> saved = new TreeMap<>();
    views.forEach(
        view -> view.savedByLabel().forEach((label, n) -> saved.merge(label, n, Long::sum)));
    return saved.entrySet().stream()
        .filter(label -> mayGo(label.getKey(), values) && label.getValue() >= least)
        .max(Map.Entry.comparingByValue())
        .map(label -> new Cut(List.of(label.getKey()), label.getValue(), false))
        .or(() -> together(saved.keySet(), values, series, views.size()))
        .filter(cut -> cut.saved() >= least);
  }

  /**
   * Labels that change together, like a request's id and its trace's, save nothing alone. The
   * widest go until the combinations of the others' values come to half of the outputs at most.
   */
  private Optional<Cut> together(
      Set<String> kept, Map<String, Long> values, long series, int views) {
    List<String> widestFirst = new ArrayList<>(kept);
    widestFirst.sort(comparingLong(label -> -values.getOrDefault(label, 1L)));
    List<String> dropped = new ArrayList<>();
    for (String label : widestFirst) {
      if (!mayGo(label, values)) {
        continue;
      }
      dropped.add(label);
      double left = views;
      for (String other : kept) {
        left *= dropped.contains(other) ? 1 : values.getOrDefault(other, 1L);
      }
      if (dropped.size() > 1 && left <= series / 2.0) {
        return Optional.of(new Cut(dropped, series - Math.round(left), true));
      }
    }
    return Optional.empty();
  }
}
