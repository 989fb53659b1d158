package dev.weir.common.rules;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.frame.FirstSample;
import dev.weir.common.frame.SampleType;
import dev.weir.common.frame.ZeroInjection;
import dev.weir.common.hash.Hashes;
import dev.weir.common.relabel.RelabelStep;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One entry of {@code rules}. Its methods may allocate: call them at load or once for a metric.
 *
 * @param name unique; {@code rule-N} where the file gives none
 * @param by with neither this nor {@code without}, a rollup removes {@code drop_labels}
 * @param graphiteReplace new text for parts of a Graphite path, by their positional labels
 * @param aggregates empty for the default of each series' type
 * @param preview whether the rule only reports what it would do
 * @param relabelConfigs for a series that has matched, before {@code by} or {@code without}
 * @param outputRelabelConfigs for this rule's outputs, before the steps that hold for all
 */
public record Rule(
    String name,
    Match match,
    Optional<Glob> tenant,
    Action action,
    Optional<List<String>> by,
    Optional<List<String>> without,
    boolean expansiveMatch,
    NameTemplate metricName,
    Map<String, String> graphiteReplace,
    Optional<Duration> interval,
    List<Aggregate> aggregates,
    GaugeValue gaugeValue,
    Optional<SampleType> type,
    FirstSample firstSample,
    ZeroInjection zeroInjection,
    Optional<Instant> until,
    boolean preview,
    List<RelabelStep> relabelConfigs,
    List<RelabelStep> outputRelabelConfigs) {

  /** What ends the name of a series that a {@code raw} rule writes. */
  public static final String RAW_SUFFIX = ":raw";

  /** The label of a histogram bucket's upper bound. */
  public static final String BUCKET_LABEL = "le";

  /** A rule without relabelling of its own. */
  public Rule(
      String name,
      Match match,
      Optional<Glob> tenant,
      Action action,
      Optional<List<String>> by,
      Optional<List<String>> without,
      boolean expansiveMatch,
      NameTemplate metricName,
      Map<String, String> graphiteReplace,
      Optional<Duration> interval,
      List<Aggregate> aggregates,
      GaugeValue gaugeValue,
      Optional<SampleType> type,
      FirstSample firstSample,
      ZeroInjection zeroInjection,
      Optional<Instant> until,
      boolean preview) {
    this(
        name,
        match,
        tenant,
        action,
        by,
        without,
        expansiveMatch,
        metricName,
        graphiteReplace,
        interval,
        aggregates,
        gaugeValue,
        type,
        firstSample,
        zeroInjection,
        until,
        preview,
        List.of(),
        List.of());
  }

  /** Whether its own relabelling has a say in what it writes. */
  public boolean relabels() {
    return !relabelConfigs.isEmpty() || !outputRelabelConfigs.isEmpty();
  }

  /** Returns the name of each output: one for each aggregate in turn, or one if there is none. */
  public List<NameTemplate> outputNames() {
    if (action == Action.RAW) {
      return List.of(metricName.withSuffix(RAW_SUFFIX));
    }
    return aggregates.size() < 2
        ? List.of(metricName)
        : aggregates.stream().map(aggregate -> metricName.withSuffix(aggregate.suffix())).toList();
  }

  /** Returns the type this rule takes a sample for. Only a plain number can be read another way. */
  public SampleType typeOf(SampleType sent) {
    return switch (sent) {
      case CUMULATIVE_COUNTER, DELTA_COUNTER, GAUGE, DELTA_GAUGE, MEASUREMENT -> type.orElse(sent);
      default -> sent;
    };
  }

  /** Returns the first moment at which the rule no longer applies. */
  public long untilMillis() {
    return until.isPresent() ? until.get().toEpochMilli() : Long.MAX_VALUE;
  }

  /**
   * Returns the labels without which a series does not match, beyond those in the filters. {@code
   * le} is never one: a whole histogram lacks it, and so do its count and its sum.
   */
  public List<String> requiredLabels() {
    return expansiveMatch
        ? List.of()
        : Stream.concat(by.orElse(List.of()).stream(), graphiteReplace.keySet().stream())
            .filter(label -> !label.equals(BUCKET_LABEL))
            .toList();
  }

  /**
   * Returns a hash of what the rule does, the same in every process. The name and {@code until} are
   * left out, so renaming or extending a rule does not make it a new one.
   */
  public long fingerprint() {
    List<Object> parts =
        List.of(
            match.canonical(),
            tenant,
            action,
            by.map(TreeSet::new),
            without.map(TreeSet::new),
            expansiveMatch,
            metricName,
            new TreeMap<>(graphiteReplace),
            interval,
            aggregates.stream().map(Aggregate::word).sorted().toList(),
            gaugeValue,
            type,
            firstSample,
            zeroInjection,
            preview);
    // Without steps, the hash is the one that older routers of the cluster compute.
    List<Object> steps = relabels() ? List.of(relabelConfigs, outputRelabelConfigs) : List.of();
    return Hashes.of(
        Stream.concat(parts.stream(), steps.stream())
            .map(String::valueOf)
            .collect(Collectors.joining("\n"))
            .getBytes(UTF_8));
  }
}
