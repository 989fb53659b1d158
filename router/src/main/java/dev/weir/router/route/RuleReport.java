package dev.weir.router.route;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.rules.Rule;
import dev.weir.router.route.plan.Evaluator;
import dev.weir.router.route.plan.Series;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What a rule has done on this router since it was loaded as it now stands.
 *
 * @param ended whether its {@code until} has passed
 * @param examples recent ones, for a preview; empty for any other rule
 */
public record RuleReport(Rule rule, boolean ended, long matchedSamples, List<Example> examples) {
  /**
   * A series that a preview matched.
   *
   * @param outputs what the rule would write for it; none if it would drop it
   */
  public record Example(String tenant, String input, List<String> outputs) {
    static Example of(Series series, Evaluator answer) {
      return new Example(
          new String(series.tenant, UTF_8), series.labels.toString(), outputsOf(answer));
    }

    static List<String> outputsOf(Evaluator answer) {
      return IntStream.range(0, answer.outputCount())
          .mapToObj(i -> answer.output(i).labels.toString())
          .toList();
    }
  }
}
