package dev.weir.cli.usage.report;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.weir.cli.usage.internal.Readers;
import dev.weir.common.frame.SampleType;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One tenant's metric, by the name that it arrives with.
 *
 * @param overflowSamples those that aggregators have lately put in its overflow series, at any
 *     limit
 * @param storedPerHistogram the series that a store makes of each histogram, which the figures
 *     allow for
 * @param rules those that match some of its series
 * @param labels those with the most values first
 * @param types those with which it has lately been sent
 * @param takingEffect null unless its figures still hold series from before a change of the rules
 * @param readers null while no queries are known
 */
public record MetricUsage(
    String tenant,
    String name,
    @JsonUnwrapped Figures figures,
    long overflowSamples,
    int storedPerHistogram,
    List<String> rules,
    List<Label> labels,
    @Nullable Advice advice,
    List<SampleType> types,
    @Nullable Readers readers,
    @Nullable Change takingEffect) {

  /** Earlier versions send no types. */
  public MetricUsage {
    types = Objects.requireNonNullElse(types, List.of());
  }

  /** A metric whose types and readers are not known. */
  public MetricUsage(
      String tenant,
      String name,
      Figures figures,
      long overflowSamples,
      int storedPerHistogram,
      List<String> rules,
      List<Label> labels,
      @Nullable Advice advice) {
    this(
        tenant,
        name,
        figures,
        overflowSamples,
        storedPerHistogram,
        rules,
        labels,
        advice,
        List.of(),
        null,
        null);
  }

  /** The same, with what the known queries say. */
  public MetricUsage with(@Nullable Advice informed, Readers known) {
    return new MetricUsage(
        tenant,
        name,
        figures,
        overflowSamples,
        storedPerHistogram,
        rules,
        labels,
        informed,
        types,
        known,
        takingEffect);
  }

  /** Whether some of its series are past its own limit, its tenant's or the bound on memory. */
  @JsonProperty
  public boolean overflowing() {
    return overflowSamples > 0 || figures.excess() > 0;
  }

  /**
   * One of its labels.
   *
   * @param kept whether any output has it
   * @param savedSeries the outputs that would go if it were dropped
   */
  public record Label(String name, long values, boolean kept, long savedSeries) {}

  /**
   * A change of the rules whose old series have not gone stale yet.
   *
   * @param outputSeries what the new rules write; null until they have had a sample
   */
  public record Change(@Nullable Long outputSeries) {}
}
