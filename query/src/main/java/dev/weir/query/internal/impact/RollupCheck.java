package dev.weir.query.internal.impact;

import dev.weir.common.config.Config;
import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.SampleType;
import dev.weir.common.yaml.Durations;
import dev.weir.query.internal.impact.Loss.Kind;
import dev.weir.query.internal.promql.Matcher;
import dev.weir.query.internal.promql.PromQl;
import dev.weir.query.internal.read.LabelNeed;
import dev.weir.query.internal.read.Merge;
import dev.weir.query.internal.read.Read;
import dev.weir.query.internal.source.Variables;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Compares what a selector needs with what one rollup writes under the metric's name. */
final class RollupCheck {
  static final String RATE_INTERVAL = "$__rate_interval";

  private static final Duration LOOKBACK = Duration.ofMinutes(5);
  private static final Set<String> PRESENCE = Set.of("absent_over_time", "present_over_time");

  private final Config config;
  private final Read read;
  private final String metric;
  private final Traffic.Metric seen;
  private final Writer writer;
  private final List<Finding> findings;

  RollupCheck(
      Config config,
      Read read,
      String metric,
      Traffic.Metric seen,
      Writer writer,
      List<Finding> findings) {
    this.config = config;
    this.read = read;
    this.metric = metric;
    this.seen = seen;
    this.writer = writer;
    this.findings = findings;
  }

  /** The shortest range that always holds two of a rollup's samples. */
  static Duration shortestRange(Config config, Duration interval) {
    return interval.multipliedBy(2).plus(config.flushDelay(interval));
  }

  void run(boolean summary) {
    if (summary) {
      add(
          Loss.of(Kind.VALUES, metric, "quantile"),
          "rolls up a summary's quantiles",
          "they cannot be merged",
          writer.passing(config));
    }
    int before = findings.size();
    labels();
    boolean merged = findings.size() > before && read.demand().merge() == Merge.NONE;
    values(merged);
    window();
    if (merges()) {
      doubts();
    }
  }

  /** The labels that go, or null if that is all but a few and the metric's labels are not known. */
  private @Nullable Set<String> removed() {
    if (seen.labels() == null) {
      return writer.keepsListed() ? null : writer.labels();
    }
    return seen.labels().stream()
        .filter(label -> !writer.keeps(label))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  private boolean merges() {
    Set<String> removed = removed();
    return removed == null || !removed.isEmpty();
  }

  private void labels() {
    LabelNeed need = read.labels();
    Set<String> removed = removed();
    Set<String> unnamed = new TreeSet<>(removed == null ? Set.of() : removed);
    unnamed.removeIf(label -> !need.needs(label) || need.named().contains(label));
    boolean open = need.ignored() != null && (removed == null || !unnamed.isEmpty());
    boolean hopeless = open || read.demand().merge() == Merge.NONE;
    for (String label : need.named()) {
      if (!writer.keeps(label)
          && seen.mayHave(label)
          && !label.equals(Matcher.NAME)
          && !label.contains(Variables.ANYTHING)) {
        add(
            Loss.of(Kind.LABELS, metric, label),
            "removes the label " + label,
            use(label),
            hopeless ? writer.passing(config) : keeping(need));
      }
    }
    if (open && removed == null) {
      add(
          new Loss(Kind.LABELS, metric, writer.labels(), true),
          "keeps only the labels " + writer.labels(),
          read.demand().obstacle(),
          writer.passing(config));
    } else if (open) {
      add(
          new Loss(Kind.LABELS, metric, unnamed, false),
          "merges series that differ in " + String.join(", ", unnamed),
          read.demand().obstacle(),
          writer.passing(config));
    }
  }

  private String use(String label) {
    if (read.matchers().stream().anyMatch(matcher -> matcher.label().equals(label))) {
      return "the query filters on it";
    }
    return read.demand().labels().named().contains(label)
        ? "the query groups, joins or relabels by it"
        : "a legend or a template shows it";
  }

  private Fix keeping(LabelNeed need) {
    List<String> lost =
        need.named().stream()
            .filter(label -> !writer.keeps(label) && seen.mayHave(label) && !label.startsWith("__"))
            .toList();
    if (writer.keepsListed()) {
      return Fix.of("add " + String.join(" and ", lost) + " to the by of " + writer.description());
    }
    return writer.setting(
        "without: " + writer.labels().stream().filter(label -> !lost.contains(label)).toList());
  }

  private void values(boolean merged) {
    Merge merge = read.demand().merge();
    String function = read.function();
    if (merge == Merge.ANY && (function.isEmpty() || PRESENCE.contains(function))) {
      return;
    }
    Aggregation wanted =
        merge == Merge.MAX
            ? Aggregation.MAX
            : merge == Merge.MIN ? Aggregation.MIN : Aggregation.SUM;
    Aggregation written =
        writer.aggregation() == Aggregation.HISTOGRAM ? Aggregation.SUM : writer.aggregation();
    if (writer.type() == SampleType.MEASUREMENT
        && (writer.aggregation() != Aggregation.HISTOGRAM || !read.demand().histogram())) {
      value(
          "aggregate",
          "computes the " + word(writer.aggregation()) + " of measurements",
          "passed, they would be a histogram",
          writer.passing(config));
    } else if (read.isRate() && writer.isGauge()) {
      value(
          "type",
          "takes it for a gauge"
              + (seen.types().isEmpty() ? ", unless a sender says otherwise" : ""),
          "the query's " + function + " would read any sender's restart as that of all",
          merged ? writer.passing(config) : writer.setting("type: counter"));
    } else if (written != wanted && (merges() || written != Aggregation.SUM)) {
      boolean fixable = writer.isGauge() && merge != Merge.NONE;
      value(
          "aggregate",
          "writes the " + word(written),
          "the query needs "
              + (merge == Merge.NONE ? "the series' own values" : "the " + word(wanted)),
          fixable ? writer.setting("aggregate: " + word(wanted)) : writer.passing(config));
    } else if (writer.takesLargest() && merge != Merge.MAX) {
      value(
          "largest",
          "takes each series' largest value in a window",
          "the query needs the newest",
          writer.setting("gauge_value: newest"));
    } else if (!read.isRate() && !writer.isGauge()) {
      value(
          "counter",
          "writes a counter that starts at zero",
          "the query reads its value rather than its rate",
          metric.endsWith("_total") || merged
              ? writer.passing(config)
              : new Fix("if it is a gauge, say so with", "type: gauge"));
    } else if (!read.isRate()
        && !function.isEmpty()
        && !(merge != Merge.SUM
            && function.equals(word(written) + "_over_time")
            && written != Aggregation.SUM)) {
      value(
          "samples",
          "writes one sample for each window",
          "the query's " + function + " looks at every sample",
          writer.passing(config));
    }
  }

  private void value(String subject, String what, String detail, Fix fix) {
    add(Loss.of(Kind.VALUES, metric, subject), what, detail, fix);
  }

  private void window() {
    Duration interval = writer.interval();
    String shortest = Durations.format(shortestRange(config, interval));
    String what = "has windows of " + Durations.format(interval);
    Loss loss = Loss.of(Kind.WINDOW, metric);
    if (read.rangeMillis() < 0) {
      findings.add(
          Finding.doubt(
              metric,
              "a range is a variable",
              "it must be at least " + shortest,
              "give the variable a list of values"));
    } else if (read.rangeMillis() == 0
        && interval.plus(config.flushDelay(interval)).compareTo(LOOKBACK) > 0) {
      add(
          loss,
          what,
          "a store looks back 5m for a series' newest value",
          shorter(Duration.ofMinutes(4)));
    } else if (read.rangeMillis() > 0
        && read.rangeMillis() < shortestRange(config, interval).toMillis()) {
      String range = PromQl.duration(read.rangeMillis());
      Optional<Duration> fits =
          Intervals.longestFor(config, read.rangeMillis(), config.impact().scrapeInterval());
      String shorter = fits.map(window -> ", or " + shorter(window).advice()).orElse("");
      if (read.rateInterval()) {
        String scrape =
            Durations.format(
                Duration.ofSeconds((shortestRange(config, interval).toSeconds() + 3) / 4));
        add(
            loss,
            what + ", too long for " + RATE_INTERVAL,
            "that can be " + range + ", and a range under " + shortest + " is often empty",
            Fix.of(
                "set the scrape interval of Grafana's data source (and any min step) to "
                    + scrape
                    + " or more"
                    + shorter));
      } else {
        add(
            loss,
            what + ", too long for a range of " + range,
            "it often has fewer than two samples",
            Fix.of("use a range of " + shortest + " or more" + shorter));
      }
    }
  }

  private Fix shorter(Duration interval) {
    String setting = "interval: " + Durations.format(interval);
    return writer.rule() == null ? Fix.of("set " + setting) : writer.setting(setting);
  }

  private void doubts() {
    if (read.labels().isVariable()) {
      findings.add(
          Finding.doubt(
              metric,
              "a variable names a label",
              writer.description() + " may remove that label",
              "give the variable a list of values"));
    }
    for (String label : read.demand().overwritten()) {
      if (writer.keeps(label) && seen.mayHave(label) && !label.equals(Matcher.NAME)) {
        findings.add(
            Finding.doubt(
                metric,
                "the query sets a label that the metric may have",
                "rollups that differ only in " + label + " would collide",
                "give --url, so that the metric's labels are known, or sum before setting it"));
      }
    }
    for (String label : config.replicas().labels()) {
      // A rule that spells the label out shows that its series have it.
      boolean spelled =
          writer.rule() != null
              && writer.rule().without().filter(labels -> labels.contains(label)).isPresent();
      if (!writer.keeps(label) && (spelled ? seen.mayHave(label) : seen.has(label))) {
        findings.add(
            Finding.doubt(
                metric,
                writer.description() + " counts one replica",
                "over the raw series, a store may count them all",
                "keep " + label + ", unless the store deduplicates"));
      }
    }
  }

  private void add(Loss loss, String what, String detail, Fix fix) {
    findings.add(writer.finding(loss, what, detail, fix));
  }

  private static String word(Aggregation aggregation) {
    return aggregation.name().toLowerCase(Locale.ROOT);
  }
}
