package dev.weir.router.route.plan;

import dev.weir.common.frame.SampleType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** One thread's treatments for a generation, each made when a sample first needs it. */
final class Treatments {
  private final RuleHistory history;
  private final Generation generation;
  private final List<Map<SampleType, Treatment[]>> byPosition = new ArrayList<>();
  private final Map<SampleType, Treatment[]> ofDefault = new EnumMap<>(SampleType.class);
  private int made;

  Treatments(RuleHistory history, Generation generation) {
    this.history = history;
    this.generation = generation;
    generation.rules().forEach(rule -> byPosition.add(new EnumMap<>(SampleType.class)));
  }

  Treatment[] ofRule(int position, SampleType sent) {
    return of(generation.plan(position), byPosition.get(position), sent);
  }

  Treatment[] ofDefault(SampleType sent) {
    return of(generation.defaultPlan, ofDefault, sent);
  }

  private Treatment[] of(RulePlan plan, Map<SampleType, Treatment[]> known, SampleType sent) {
    Treatment[] treatments = known.get(sent);
    if (treatments == null) {
      treatments = new Treatment[plan.names().size()];
      Arrays.setAll(
          treatments,
          i -> new Treatment(made++, plan, plan.names().get(i), plan.recipe(i, sent), history));
      known.put(sent, treatments);
    }
    return treatments;
  }
}
