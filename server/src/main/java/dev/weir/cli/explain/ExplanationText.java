package dev.weir.cli.explain;

import dev.weir.common.config.Config;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.Recipe;
import dev.weir.common.ring.Ring;
import dev.weir.common.rules.Kinds;
import dev.weir.common.rules.Source;
import dev.weir.common.time.Clock;
import dev.weir.common.yaml.Durations;
import dev.weir.router.route.Explainer;
import dev.weir.router.route.Explainer.Question;
import dev.weir.router.route.Explanation;
import dev.weir.router.route.Routing;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** An explanation as lines for a terminal. */
public final class ExplanationText {
  private static final String INDENT = "  ";

  private ExplanationText() {}

  /** Translates the series as its input would, and explains it under that configuration. */
  public static List<String> explain(Question sent, Config config, Ring ring, Clock clock) {
    Question seen = Translation.of(sent, config).orElse(null);
    if (seen == null) {
      return List.of(
          "Outputs: none", "Dropped:", INDENT + "by statsd.mappings or statsd.drop_unmapped");
    }
    List<String> lines = new ArrayList<>();
    if (!seen.name().equals(sent.name())) {
      String units =
          sent.source() == Source.OTLP ? "; a unit would be added, such as _seconds" : "";
      section("Name", Stream.of(sent.name() + " becomes " + seen.name() + units), lines);
    }
    Explainer explainer = new Explainer(new Routing(config, clock, new Drops(clock)));
    lines.addAll(lines(seen, explainer.explain(seen, ring), ring));
    return lines;
  }

  /** {@code ring} is the one that the explanation was made with. */
  public static List<String> lines(Question question, Explanation explanation, Ring ring) {
    List<String> lines = new ArrayList<>();
    String tenant = explanation.tenant().isEmpty() ? "no tenant" : "tenant " + explanation.tenant();
    String kind =
        Kinds.word(question.type()) + " from " + Questions.word(question.source()) + ", " + tenant;
    section("Series, as the rules see it", Stream.of(explanation.seenAs(), INDENT + kind), lines);
    section(
        "Rules that match",
        explanation.matches().stream().flatMap(ExplanationText::describe),
        lines);
    if (!explanation.nearMisses().isEmpty()) {
      section(
          "Rules that nearly match",
          explanation.nearMisses().stream().map(ExplanationText::describe),
          lines);
    }
    section(
        "Outputs", explanation.outputs().stream().flatMap(output -> describe(output, ring)), lines);
    if (!explanation.losses().isEmpty()) {
      section(
          "Dropped",
          explanation.losses().stream().map(loss -> loss.reason().label() + ": " + loss.detail()),
          lines);
    }
    if (!explanation.warnings().isEmpty()) {
      section("Warnings", explanation.warnings().stream(), lines);
    }
    return lines;
  }

  private static void section(String title, Stream<String> entries, List<String> lines) {
    List<String> indented = entries.map(entry -> INDENT + entry).toList();
    lines.add(title + (indented.isEmpty() ? ": none" : ":"));
    lines.addAll(indented);
  }

  private static Stream<String> describe(Explanation.Match match) {
    String notes =
        Questions.word(match.rule().action())
            + match.rule().until().map(until -> ", until " + until).orElse("")
            + (match.rule().preview() ? ", preview only" : "");
    return Stream.concat(
        Stream.of(match.rule().name() + " (" + notes + ")"),
        match.wouldWrite().stream().map(series -> INDENT + "would write " + series));
  }

  private static String describe(Explanation.NearMiss miss) {
    return miss.missingLabels().isEmpty()
        ? "%s: ended at %s".formatted(miss.rule().name(), miss.rule().until().orElseThrow())
        : "%s: the series has no %s; expansive_match: true takes it in"
            .formatted(miss.rule().name(), String.join(" or ", miss.missingLabels()));
  }

  private static Stream<String> describe(Explanation.Output output, Ring ring) {
    Recipe recipe = output.recipe();
    String ofDefault =
        recipe.aggregation() == Aggregation.PASS ? "unmatched: pass" : "the default rollup";
    String author = recipe.rule().isEmpty() ? ofDefault : "rule " + recipe.rule();
    return Stream.of(
        output.series(),
        "%s%s, by %s".formatted(INDENT, treatment(recipe), author),
        "%sslot %d, owned by aggregator %d (%s)"
            .formatted(INDENT, output.slot(), output.owner(), ring.address(output.owner())));
  }

  private static String treatment(Recipe recipe) {
    if (recipe.aggregation() == Aggregation.PASS) {
      return "as it came";
    }
    String aggregate =
        recipe.aggregation() == Aggregation.QUANTILE
            ? "p"
                + BigDecimal.valueOf(recipe.quantile())
                    .movePointRight(2)
                    .stripTrailingZeros()
                    .toPlainString()
            : Questions.word(recipe.aggregation());
    return "%s of %s every %s"
        .formatted(
            aggregate,
            Kinds.word(recipe.type()),
            Durations.format(Duration.ofMillis(recipe.intervalMillis())));
  }
}
