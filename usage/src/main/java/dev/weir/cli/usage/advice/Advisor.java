package dev.weir.cli.usage.advice;

import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.weir.cli.usage.book.MetricAccount;
import dev.weir.cli.usage.book.MetricAccount.Written;
import dev.weir.cli.usage.report.Advice;
import dev.weir.common.config.Config;
import dev.weir.common.config.ImpactConfig;
import dev.weir.common.rules.Rule;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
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

  public Advisor(Config config) {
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
    List<Advice> choices = new ArrayList<>();
    written.stream()
        .collect(groupingBy(Written::rule, TreeMap::new, toList()))
        .forEach(
            (rule, views) -> {
              var subject =
                  new RuleDrafts.Subject(tenant, name, views.get(0).name(), metric.rules());
              cut(views, metric.values())
                  .flatMap(
                      cut ->
                          drafts
                              .dropping(cut.labels(), rule, subject)
                              .map(draft -> advice(cut, all, draft, rule)))
                  .ifPresent(choices::add);
            });
    return choices.stream().max(comparingLong(Advice::savedSeries));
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
