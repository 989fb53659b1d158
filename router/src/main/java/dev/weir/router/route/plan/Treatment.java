package dev.weir.router.route.plan;

import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.Recipe;
import dev.weir.common.frame.SampleType;
import dev.weir.common.rules.Kinds;
import dev.weir.common.rules.NameTemplate;
import java.util.Arrays;
import java.util.Locale;

/** One output of one rule, for samples of one type. It belongs to its evaluator's thread. */
public final class Treatment {
  /** Tells it from its evaluator's other treatments. */
  public final int id;

  public final RulePlan plan;
  public final Recipe recipe;
  final NameTemplate name;
  private final byte[][] encodedByAge;
  private String misfit = "";

  Treatment(int id, RulePlan plan, NameTemplate name, Recipe recipe, RuleHistory history) {
    this.id = id;
    this.plan = plan;
    this.name = name;
    this.recipe = recipe;
    encodedByAge = new byte[history.generations().size()][];
    Arrays.setAll(encodedByAge, age -> recipe.since(history.sinceMillis(age)).encode());
  }

  /** The encoded recipe for series that every generation up to this age has routed so. */
  public byte[] encoded(int age) {
    return encodedByAge[age];
  }

  boolean applies() {
    return recipe.aggregation().appliesTo(recipe.type());
  }

  /** Whether a query of the output sees a series' last value until a stale marker ends it. */
  boolean holdsValues() {
    return recipe.type() == SampleType.GAUGE
        || (recipe.aggregation() == Aggregation.PASS && !recipe.type().isDelta());
  }

  /** Why it does not apply. */
  String misfit() {
    if (misfit.isEmpty()) {
      String aggregation = recipe.aggregation().name().toLowerCase(Locale.ROOT);
      misfit =
          plan.description()
              + " asks for the "
              + aggregation
              + " of a "
              + Kinds.word(recipe.type());
    }
    return misfit;
  }

  /** Whether an aggregator would go on with the same output under either. */
  boolean continues(Treatment other) {
    return recipe.type() == other.recipe.type()
        && recipe.aggregation() == other.recipe.aggregation()
        && recipe.quantile() == other.recipe.quantile()
        && recipe.intervalMillis() == other.recipe.intervalMillis();
  }
}
