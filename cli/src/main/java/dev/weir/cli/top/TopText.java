package dev.weir.cli.top;

import dev.weir.cli.usage.report.Advice;
import dev.weir.cli.usage.report.Figures;
import dev.weir.cli.usage.report.MetricUsage;
import dev.weir.cli.usage.report.Problem;
import dev.weir.cli.usage.report.Report;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A report as lines for a terminal: the totals, the metrics, the shares, then the advice. */
public final class TopText {
  private static final int WIDEST_LABELS = 3;
  private static final String ALIGNMENT = "llrrrrl";
  private static final int QUERIES_COLUMN = 5;

  private TopText() {}

  public static List<String> lines(Report report) {
    Figures total = report.total();
    List<String> lines = new ArrayList<>();
    lines.add(
        "Series: %s in, %s out. Samples a second: %s in, %s out."
            .formatted(
                count(total.inputSeries()),
                count(total.outputSeries()),
                rate(total.inputSamplesPerSecond()),
                rate(total.outputSamplesPerSecond())));
    report.problems().forEach(problem -> lines.add(describe(problem)));
    report.notes().forEach(note -> lines.add("Partial: " + Terminal.safe(note)));
    lines.add("");
    if (report.metrics().isEmpty()) {
      lines.add(total.inputSeries() == 0 ? "No series have arrived lately." : "No metric fits.");
      return lines;
    }
    lines.addAll(metrics(report));
    shares("TENANT", report.tenants(), lines);
    shares(report.groupLabel().toUpperCase(Locale.ROOT), report.groups(), lines);
    for (MetricUsage metric : report.metrics()) {
      if (metric.advice() != null) {
        advise(metric, metric.advice(), lines);
      }
    }
    lines.addAll(QueryText.summary(report));
    return lines;
  }

  private static String describe(Problem problem) {
    Problem.Case first = problem.cases().get(0);
    return Terminal.safe(
        "%s: %s Since %s: %s%s."
            .formatted(
                problem.severe() ? "Problem" : "Warning",
                problem.what(),
                Instant.ofEpochSecond(first.sinceMillis() / 1000),
                first.subject(),
                problem.caseCount() > 1 ? " and " + (problem.caseCount() - 1) + " more" : ""));
  }

  private static List<String> metrics(Report report) {
    boolean tenants = report.metrics().stream().anyMatch(metric -> !metric.tenant().isEmpty());
    List<List<String>> rows = new ArrayList<>();
    boolean known = report.metrics().stream().anyMatch(metric -> metric.readers() != null);
    rows.add(
        List.of(
            "TENANT",
            "METRIC",
            "SERIES IN",
            "SERIES OUT",
            "SAMPLES/S",
            "QUERIES",
            "WIDEST LABELS"));
    for (MetricUsage metric : report.metrics()) {
      Figures figures = metric.figures();
      rows.add(
          List.of(
              orNone(metric.tenant()),
              metric.name(),
              count(figures.inputSeries()),
              count(figures.outputSeries())
                  + (metric.overflowing() ? " (limit)" : "")
                  + (metric.takingEffect() == null ? "" : " (changing)"),
              rate(figures.inputSamplesPerSecond()),
              metric.readers() == null ? "" : count(metric.readers().all().count()),
              metric.labels().stream()
                  .limit(WIDEST_LABELS)
                  .map(
                      label ->
                          label.name()
                              + " "
                              + count(label.values())
                              + (label.kept() ? "" : " (dropped)")
                              + QueryText.ofLabel(metric, label))
                  .collect(Collectors.joining(", "))));
    }
    List<Integer> columns =
        IntStream.range(tenants ? 0 : 1, ALIGNMENT.length())
            .filter(column -> known || column != QUERIES_COLUMN)
            .boxed()
            .toList();
    List<String> lines =
        Terminal.table(
            columns.stream()
                .map(column -> ALIGNMENT.substring(column, column + 1))
                .collect(Collectors.joining()),
            rows.stream().map(row -> columns.stream().map(row::get).toList()).toList());
    int more = report.metricCount() - report.metrics().size();
    return more == 0
        ? lines
        : Stream.concat(lines.stream(), Stream.of("and " + count(more) + " more; see --limit"))
            .toList();
  }

  private static void shares(String title, List<Report.Share> shares, List<String> lines) {
    if (shares.stream().allMatch(share -> share.name().isEmpty())) {
      return;
    }
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of(title, "SERIES IN", "SERIES OUT", "OUT THIS HOUR", "SAMPLES/S"));
    for (Report.Share share : shares) {
      Figures figures = share.figures();
      rows.add(
          List.of(
              orNone(share.name()),
              count(figures.inputSeries()),
              count(figures.outputSeries()),
              count(figures.outputSeriesThisHour()),
              rate(figures.inputSamplesPerSecond())));
    }
    lines.add("");
    lines.addAll(Terminal.table("lrrrr", rows));
  }

  private static void advise(MetricUsage metric, Advice advice, List<String> lines) {
    lines.add("");
    lines.add(
        Terminal.safe(
            "%s%s: drop %s to save %s %s of %s series. %s:"
                .formatted(
                    metric.name(),
                    metric.tenant().isEmpty() ? "" : " (" + metric.tenant() + ")",
                    String.join(" and ", advice.dropLabels()),
                    advice.rough() ? "roughly" : "about",
                    count(advice.savedSeries()),
                    count(advice.savedSeries() + advice.seriesLeft()),
                    advice.replaces() == null
                        ? "Add to rules"
                        : "Replace rule "
                            + advice.replaces()
                            + ", for all that it matches, with")));
    advice.notes().forEach(note -> lines.add("  # " + note));
    advice.rule().lines().map(Terminal::safe).forEach(lines::add);
    lines.addAll(QueryText.ofAdvice(metric));
  }

  private static String orNone(String name) {
    return name.isEmpty() ? "(none)" : name;
  }

  private static String count(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }

  private static String rate(double perSecond) {
    return String.format(Locale.ROOT, perSecond < 100 ? "%,.1f" : "%,.0f", perSecond);
  }
}
