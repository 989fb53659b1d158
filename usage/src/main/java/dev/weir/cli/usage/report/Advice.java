package dev.weir.cli.usage.report;

import dev.weir.common.frame.SampleType;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How to make a metric cheaper.
 *
 * @param dropLabels one, unless no label would save much alone
 * @param rough whether the saving comes from the other labels' counts rather than from a sketch
 * @param rule in YAML, to be pasted among the others
 * @param replaces the rule whose place it takes; null for a rule to add
 * @param notes what else to know before applying it, a sentence each
 */
public record Advice(
    List<String> dropLabels,
    long savedSeries,
    long seriesLeft,
    boolean rough,
    String rule,
    @Nullable String replaces,
    List<String> notes) {

  /** Earlier versions send no notes. */
  public Advice {
    notes = Objects.requireNonNullElse(notes, List.of());
  }

  /** Advice without notes. */
  public Advice(
      List<String> dropLabels,
      long savedSeries,
      long seriesLeft,
      boolean rough,
      String rule,
      @Nullable String replaces) {
    this(dropLabels, savedSeries, seriesLeft, rough, rule, replaces, List.of());
  }

  /** The same, where a limit lets only so many series through. */
  public Advice cappedAt(long series) {
    long left = Math.min(seriesLeft, series);
    long saved = Math.min(seriesLeft + savedSeries, series) - left;
    return new Advice(dropLabels, saved, left, rough, rule, replaces, notes);
  }

  /** The same with one more note. */
  public Advice noting(String note) {
    List<String> more = Stream.concat(notes.stream(), Stream.of(note)).toList();
    return new Advice(dropLabels, savedSeries, seriesLeft, rough, rule, replaces, more);
  }

  /** The same for a metric of these types: a rule that names no aggregate sums gauges. */
  public Advice forTypes(List<SampleType> types) {
    return types.contains(SampleType.GAUGE) && !rule.contains(" aggregate: ")
        ? noting(
            "It is a gauge, and the series that become one will be summed. If its values do not"
                + " add up, give the rule an aggregate such as max or mean.")
        : this;
  }
}
