package dev.weir.cli.usage.report;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One tenant's metric, by the name that it arrives with.
 *
 * @param storedPerHistogram the series that a store makes of each output, if over 1
 * @param rules those that match some of its series
 * @param labels those with the most values first
 */
public record MetricUsage(
    String tenant,
    String name,
    @JsonUnwrapped Figures figures,
    int storedPerHistogram,
    List<String> rules,
    List<Label> labels,
    @Nullable Advice advice) {

  /**
   * One of its labels.
   *
   * @param kept whether any output has it
   * @param savedSeries the outputs that would go if it were dropped
   */
  public record Label(String name, long values, boolean kept, long savedSeries) {}
}
