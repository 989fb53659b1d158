package dev.weir.router.route.plan;

import dev.weir.common.config.OtlpConfig;
import dev.weir.common.rules.Source;
import java.util.Arrays;

/** Evaluates a series under every generation that is remembered. For one thread. */
public final class Planner {
  private final Evaluator[] byAge;
  // Another translation gives other labels before any rule is asked.
  private final int generationsWithSameTranslation;
  private int comparable;

  public Planner(RuleHistory history) {
    byAge = new Evaluator[history.generations().size()];
    Arrays.setAll(byAge, age -> new Evaluator(history, age));
    OtlpConfig otlp = history.current().config().otlp();
    generationsWithSameTranslation =
        (int)
            history.generations().stream()
                .takeWhile(old -> old.config().otlp().equals(otlp))
                .count();
  }

  /** Finds what the decisions about a metric depend on. Only the name need be given. */
  public void interest(Series metric, Interest into) {
    into.reset();
    for (Evaluator evaluator : byAge) {
      evaluator.addInterest(metric, into);
    }
  }

  /** Returns the answer of the rules in force, which holds until the next question. */
  public Evaluator evaluate(Series series) {
    comparable = series.source == Source.OTLP ? generationsWithSameTranslation : byAge.length;
    for (int age = 0; age < comparable; age++) {
      byAge[age].evaluate(series);
    }
    return byAge[0];
  }

  /**
   * The age of the oldest generation since which the series has had this output without a break.
   */
  public int ageOf(Output output) {
    int age = 0;
    while (age + 1 < comparable && gives(byAge[age + 1], output)) {
      age++;
    }
    return age;
  }

  /** Takes outputs that a series no longer has. */
  public interface Ended {
    /** {@code age} is that of the last generation that gave the output. */
    void accept(Output output, int age);
  }

  /**
   * Finds the outputs that a reload took from the series last evaluated, and in which its last
   * value would otherwise stand beside its new outputs.
   */
  public void findEnded(Ended into) {
    for (int age = 1; age < comparable; age++) {
      for (int i = 0; i < byAge[age].outputCount(); i++) {
        Output output = byAge[age].output(i);
        if (output.treatment().holdsValues() && !gives(byAge[age - 1], output)) {
          into.accept(output, age);
        }
      }
    }
  }

  /** See {@link Evaluator#preview}. */
  public Evaluator preview(Series series, int position) {
    byAge[0].preview(series, position);
    return byAge[0];
  }

  private static boolean gives(Evaluator earlier, Output output) {
    for (int i = 0; i < earlier.outputCount(); i++) {
      if (output.continues(earlier.output(i))) {
        return true;
      }
    }
    return false;
  }
}
