package dev.weir.cli.usage.book;

import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.SampleType;
import dev.weir.common.rules.Action;
import dev.weir.common.rules.Rule;
import dev.weir.common.usage.FlowUsage;
import dev.weir.common.usage.View;
import java.util.List;

/**
 * How many series a store makes of each of a flow's inputs and outputs. Routers count a classic
 * histogram or a summary that arrives whole as one.
 */
record Widths(int ofInput, FlowUsage usage, List<Rule> rules) {
  private static final int COUNT_AND_SUM = 2;

  int of(View view) {
    if (ofInput == 1 || view.intervalMillis() == View.PASSED) {
      return ofInput;
    }
    Rule rule =
        rules.stream().filter(each -> each.name().equals(view.rule())).findAny().orElse(null);
    if (rule != null && rule.action() != Action.ROLLUP) {
      return ofInput;
    } else if (rule != null && countsSeries(rule, view)) {
      return 1;
    }
    return usage.types().contains(SampleType.SUMMARY) ? COUNT_AND_SUM : ofInput;
  }

  private static boolean countsSeries(Rule rule, View view) {
    return rule.aggregates().stream().anyMatch(each -> each.aggregation() == Aggregation.COUNT)
        && (rule.aggregates().size() == 1 || view.name().endsWith("_count"));
  }
}
