package dev.weir.cli.usage.keep;

import static java.util.Comparator.comparingDouble;
import static java.util.Comparator.comparingLong;

import com.google.common.math.LongMath;
import dev.weir.cli.usage.advice.Advisor;
import dev.weir.cli.usage.book.Account;
import dev.weir.cli.usage.book.Book;
import dev.weir.cli.usage.book.MetricAccount;
import dev.weir.cli.usage.book.Span;
import dev.weir.cli.usage.report.Advice;
import dev.weir.cli.usage.report.Figures;
import dev.weir.cli.usage.report.MetricUsage;
import dev.weir.cli.usage.report.Query;
import dev.weir.cli.usage.report.Report;
import dev.weir.common.config.Config;
import dev.weir.common.limits.SeriesLimits;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The book's figures at one moment, held to the series limits and put in order. */
final class UsageRanking {
  private record Metric(Book.Key key, MetricAccount account, long cap) {
    long outputSeries() {
      return Math.min(account.outputSeries(), cap);
    }

    /** Under the newest rules alone, and before limits. */
    long wantedSeries() {
      return account.written().stream().mapToLong(MetricAccount.Written::series).sum();
    }

    long writtenSeries() {
      return Math.min(wantedSeries(), cap);
    }
  }

  private final Book book;
  private final RuleChange change;
  private final Advisor advisor;
  private final Set<Book.Key> active = new HashSet<>();
  private final Span minute;
  private final SeriesLimits limits;
  private final List<Metric> metrics = new ArrayList<>();
  private final Map<String, Long> excessByTenant = new HashMap<>();

  UsageRanking(Book book, Config config, RuleChange change, Span minute) {
    this.change = change;
    this.book = book;
    advisor =
        new Advisor(
            config,
            (tenant, name) -> active.contains(new Book.Key(Book.Kind.METRIC, tenant, name)));
    this.minute = minute;
    limits = config.seriesLimits(SeriesLimits.UNLIMITED);
    book.forEach(
        Book.Kind.METRIC,
        (key, account) -> {
          if (account.isActive() && account instanceof MetricAccount ofMetric) {
            Metric metric = new Metric(key, ofMetric, capOf(key, ofMetric));
            metrics.add(metric);
            active.add(key);
            excessByTenant.merge(
                key.tenant(), account.outputSeries() - metric.outputSeries(), Long::sum);
          }
        });
  }

  Figures total() {
    long[] excess = {0};
    book.forEach(
        Book.Kind.TENANT,
        (key, account) ->
            excess[0] += Math.max(0, account.outputSeries() - capOf(key.name(), account)));
    return book.total().figures(minute).cappedAt(book.total().outputSeries() - excess[0]);
  }

  Report.Savings savings() {
    long saved = 0;
    int advised = 0;
    long ending = 0;
    for (Metric metric : metrics) {
      Advice advice = adviceFor(metric);
      saved += advice == null ? 0 : advice.savedSeries();
      advised += advice == null ? 0 : 1;
      if (metric.account().hasChanged()) {
        ending += Math.max(0, metric.outputSeries() - metric.writtenSeries());
      }
    }
    return new Report.Savings(saved, advised, ending);
  }

  int metricCount(Query query) {
    return (int) matching(query).count();
  }

  List<MetricUsage> metrics(Query query, Map<Book.Key, Long> overflows) {
    Comparator<Metric> byInputs = comparingLong(metric -> metric.account().inputSeries());
    Comparator<Metric> smallestFirst =
        switch (query.order()) {
          case OUTPUT -> comparingLong(Metric::outputSeries).thenComparing(byInputs);
          case INPUT -> byInputs;
          case SAMPLES -> bySamples();
        };
    return matching(query)
        .sorted(
            smallestFirst
                .reversed()
                .thenComparing(metric -> metric.key().name())
                .thenComparing(metric -> metric.key().tenant()))
        .limit(query.limit())
        .map(metric -> describe(metric, overflows))
        .toList();
  }

  List<Report.Share> tenants(int limit) {
    List<Report.Share> shares = new ArrayList<>();
    book.forEach(
        Book.Kind.TENANT,
        (key, account) ->
            shares.add(
                new Report.Share(
                    key.name(), account.figures(minute).cappedAt(capOf(key.name(), account)))));
    return largest(shares.stream(), limit);
  }

  List<Report.Share> groups(int limit) {
    return largest(
        byName(Book.Kind.GROUP).entrySet().stream()
            .map(group -> new Report.Share(group.getKey(), group.getValue())),
        limit);
  }

  Map<String, Figures> byName(Book.Kind kind) {
    Map<String, Figures> byName = new HashMap<>();
    book.forEach(kind, (key, account) -> byName.put(key.name(), account.figures(minute)));
    return byName;
  }

  /**
   * Each output name has its limit, or its tenant's if that is lower, and past that one overflow
   * series. Buckets that arrive as separate series take one place between them.
   */
  private long capOf(Book.Key key, MetricAccount account) {
    long cap = 0;
    for (String name : account.outputNames()) {
      long places =
          Math.min(limits.ofMetric(key.tenant(), name), limits.ofTenant(key.tenant())) + 1;
      long buckets =
          name.endsWith("_bucket") ? Math.max(1, account.values().getOrDefault("le", 1L)) : 1;
      cap = LongMath.saturatedAdd(cap, LongMath.saturatedMultiply(places, buckets));
    }
    return account.seriesWithin(cap);
  }

  private long capOf(String tenant, Account account) {
    return Math.min(
        account.outputSeries() - excessByTenant.getOrDefault(tenant, 0L),
        account.seriesWithin(limits.ofTenant(tenant)));
  }

  private Stream<Metric> matching(Query query) {
    String search = query.search().toLowerCase(Locale.ROOT);
    return metrics.stream()
        .filter(metric -> query.tenant() == null || query.tenant().equals(metric.key().tenant()))
        .filter(metric -> metric.key().name().toLowerCase(Locale.ROOT).contains(search));
  }

  private Comparator<Metric> bySamples() {
    Map<Book.Key, Double> rates = new HashMap<>();
    metrics.forEach(metric -> rates.put(metric.key(), metric.account().samplesPerSecond(minute)));
    return comparingDouble(metric -> rates.getOrDefault(metric.key(), 0.0));
  }

  private MetricUsage describe(Metric metric, Map<Book.Key, Long> overflows) {
    MetricAccount account = metric.account();
    return new MetricUsage(
        metric.key().tenant(),
        metric.key().name(),
        account.figures(minute).cappedAt(metric.cap()),
        account.outputNames().stream()
            .map(name -> new Book.Key(Book.Kind.METRIC, metric.key().tenant(), name))
            .mapToLong(output -> overflows.getOrDefault(output, 0L))
            .sum(),
        account.width(),
        account.rules(),
        labels(metric),
        adviceFor(metric),
        account.types(),
        null,
        changeOf(metric));
  }

  private @Nullable Advice adviceFor(Metric metric) {
    if (change.awaits(metric.key().name(), metric.account())) {
      return null;
    }
    return advisor
        .advise(metric.key().tenant(), metric.key().name(), metric.account())
        .map(advice -> advice.cappedAt(metric.cap()))
        .orElse(null);
  }

  private MetricUsage.@Nullable Change changeOf(Metric metric) {
    if (change.awaits(metric.key().name(), metric.account())) {
      return new MetricUsage.Change(null);
    }
    return metric.account().hasChanged() ? new MetricUsage.Change(metric.writtenSeries()) : null;
  }

  private static List<MetricUsage.Label> labels(Metric metric) {
    MetricAccount account = metric.account();
    Map<String, Long> values = account.values();
    Map<String, Long> saved = new HashMap<>();
    account
        .written()
        .forEach(
            view -> view.savedByLabel().forEach((label, n) -> saved.merge(label, n, Long::sum)));
    long keptOut = metric.wantedSeries() - metric.writtenSeries();
    saved.replaceAll((label, series) -> Math.max(0, series - keptOut));
    return new TreeSet<>(values.keySet())
        .stream()
            .map(
                name ->
                    new MetricUsage.Label(
                        name,
                        values.getOrDefault(name, 0L),
                        saved.containsKey(name),
                        saved.getOrDefault(name, 0L)))
            .sorted(comparingLong(label -> -label.values()))
            .toList();
  }

  private static List<Report.Share> largest(Stream<Report.Share> shares, int limit) {
    return shares
        .sorted(
            Comparator.<Report.Share>comparingLong(share -> -share.figures().outputSeries())
                .thenComparingLong(share -> -share.figures().inputSeries())
                .thenComparing(Report.Share::name))
        .limit(limit)
        .toList();
  }
}
