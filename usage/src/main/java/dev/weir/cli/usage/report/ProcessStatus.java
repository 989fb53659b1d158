package dev.weir.cli.usage.report;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a process says of itself with each report. Totals are since it started.
 *
 * @param id new with each start
 * @param leaving whether this is its last report
 */
public record ProcessStatus(
    long id,
    boolean leaving,
    List<Drop> drops,
    @Nullable Router router,
    @Nullable Aggregator aggregator,
    List<Overflow> overflows,
    List<Problem> problems) {

  /** Earlier versions send no problems. */
  public ProcessStatus {
    problems = Objects.requireNonNullElse(problems, List.of());
  }

  /** A status without problems. */
  public ProcessStatus(
      long id,
      boolean leaving,
      List<Drop> drops,
      @Nullable Router router,
      @Nullable Aggregator aggregator,
      List<Overflow> overflows) {
    this(id, leaving, drops, router, aggregator, overflows, List.of());
  }

  /** An output name that has lately been past a limit, and its samples that were. */
  public record Overflow(String tenant, String name, long samples) {}

  /** The samples dropped for one reason. */
  public record Drop(String reason, String meaning, long samples, String example) {}

  /** The rules that have matched anything, and the series seen for watched filters. */
  public record Router(List<RuleMatches> rules, List<Sighting> sightings) {}

  /** What one rule has matched. */
  public record RuleMatches(String name, long samples, List<Example> examples) {}

  /** A series that a preview matched, and what the rule would write for it. */
  public record Example(String tenant, String input, List<String> outputs) {}

  /** An incoming series that fits a filter. Earlier versions send no type and no source. */
  public record Sighting(
      String filter, String tenant, String series, @Nullable String type, @Nullable String source) {
    public Sighting(String filter, String tenant, String series) {
      this(filter, tenant, series, null, null);
    }
  }

  /**
   * An aggregator's load.
   *
   * @param trouble empty while all is well
   * @param lagBytes logged and not yet folded
   * @param queuedSamples waiting for the stores
   */
  public record Aggregator(
      int index,
      String trouble,
      int slots,
      long inputSeries,
      long outputSeries,
      long foldedSamples,
      long lagBytes,
      long hintBytes,
      long queuedSamples,
      long queueAgeMillis,
      long memoryBytes,
      long maxMemoryBytes,
      boolean poolsEnforced,
      List<Pool> pools) {}

  /**
   * A pool's load. In a dry run, what is called shed is what would be.
   *
   * @param share of the capacity, from 0 to 1
   * @param allowed 0 for a capacity that is not set
   */
  public record Pool(String name, double share, Load allowed, Load wanted, Load shed) {
    public Pool plus(Pool other) {
      return new Pool(
          name,
          share,
          allowed.plus(other.allowed),
          wanted.plus(other.wanted),
          shed.plus(other.shed));
    }
  }

  /** An amount of output. */
  public record Load(double series, double samplesPerSecond) {
    Load plus(Load other) {
      return new Load(series + other.series, samplesPerSecond + other.samplesPerSecond);
    }
  }
}
