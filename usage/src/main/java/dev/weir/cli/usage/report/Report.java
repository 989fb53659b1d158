package dev.weir.cli.usage.report;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.weir.cli.usage.internal.QuerySummary;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What {@code /api/v1/usage} serves; docs/usage.md describes the fields.
 *
 * @param partial whether something is missing, in which case {@code notes} say what
 * @param missedReports whether the keeper lost reports that the other may have
 */
public record Report(
    int version,
    long timeMillis,
    long activeSeconds,
    boolean partial,
    boolean missedReports,
    List<String> notes,
    Figures total,
    int metricCount,
    List<MetricUsage> metrics,
    List<Share> tenants,
    String groupLabel,
    List<Share> groups,
    List<RuleUsage> rules,
    boolean poolsEnforced,
    List<PoolUsage> pools,
    List<ProcessStatus.Drop> drops,
    int routers,
    List<Member> ring,
    List<Moment> history,
    List<Problem> problems,
    @Nullable QuerySummary queries,
    @Nullable Savings savings) {
  public static final int VERSION = 1;

  /** Earlier versions send no problems. */
  public Report {
    problems = Objects.requireNonNullElse(problems, List.of());
  }

  /** A report without problems. */
  public Report(
      int version,
      long timeMillis,
      long activeSeconds,
      boolean partial,
      boolean missedReports,
      List<String> notes,
      Figures total,
      int metricCount,
      List<MetricUsage> metrics,
      List<Share> tenants,
      String groupLabel,
      List<Share> groups,
      List<RuleUsage> rules,
      boolean poolsEnforced,
      List<PoolUsage> pools,
      List<ProcessStatus.Drop> drops,
      int routers,
      List<Member> ring,
      List<Moment> history) {
    this(
        version,
        timeMillis,
        activeSeconds,
        partial,
        missedReports,
        notes,
        total,
        metricCount,
        metrics,
        tenants,
        groupLabel,
        groups,
        rules,
        poolsEnforced,
        pools,
        drops,
        routers,
        ring,
        history,
        List.of(),
        null,
        null);
  }

  /** The same, with what the known queries say. */
  public Report with(List<MetricUsage> informed, QuerySummary known) {
    return new Report(
        version,
        timeMillis,
        activeSeconds,
        partial,
        missedReports,
        notes,
        total,
        metricCount,
        informed,
        tenants,
        groupLabel,
        groups,
        rules,
        poolsEnforced,
        pools,
        drops,
        routers,
        ring,
        history,
        problems,
        known,
        savings);
  }

  /**
   * What could be saved in the whole cluster, whichever metrics are listed.
   *
   * @param series by following the advice for so many {@code metrics}
   * @param endingSeries those that changed rules no longer write, and that count until they go
   *     stale
   */
  public record Savings(long series, int metrics, long endingSeries) {}

  /** A tenant, or a value of the group label. The name is empty for series that have none. */
  public record Share(String name, @JsonUnwrapped Figures figures) {}

  /** A rule; the default rollup has an empty name. Only previews have examples. */
  public record RuleUsage(
      String name,
      String match,
      String action,
      boolean preview,
      boolean ended,
      long matchedSamples,
      @JsonUnwrapped Figures figures,
      List<ProcessStatus.Example> examples) {}

  /** A pool: what routers see go into it, and what the aggregators say of it together. */
  public record PoolUsage(String name, @JsonUnwrapped Figures figures, ProcessStatus.Pool load) {}

  /** An aggregator. It has no status while it is silent. */
  public record Member(
      int index,
      String address,
      double samplesPerSecond,
      ProcessStatus.@Nullable Aggregator status) {}

  /** The rates, over the minute that ended then. */
  public record Moment(
      long timeMillis, double inputSamplesPerSecond, double outputSamplesPerSecond) {}
}
