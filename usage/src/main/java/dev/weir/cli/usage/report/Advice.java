package dev.weir.cli.usage.report;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How to make a metric cheaper.
 *
 * @param dropLabels one, unless no label would save much alone
 * @param rough whether the saving comes from the other labels' counts rather than from a sketch
 * @param rule in YAML, to be pasted among the others
 * @param replaces the rule whose place it takes; null for a rule to add
 */
public record Advice(
    List<String> dropLabels,
    long savedSeries,
    long seriesLeft,
    boolean rough,
    String rule,
    @Nullable String replaces) {}
