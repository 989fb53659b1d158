package dev.weir.cli.usage.report;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One tenant's metric, by the name that it arrives with.
 *
 * @param overflowSamples those that aggregators have lately put in its overflow series, at any
 *     limit
 * @param storedPerHistogram the series that a store makes of each output, if over 1
 * @param rules those that match some of its series
 * @param labels those with the most values first
 */
public record MetricUsage(
    String tenant,
    String name,
    @JsonUnwrapped Figures figures,
    long overflowSamples,
    int storedPerHistogram,
    List<String> rules,
    List<Label> labels,
    @Nullable Advice advice) {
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
}
