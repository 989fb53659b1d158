package dev.weir.router.route.plan;

import dev.weir.common.config.Config;
import dev.weir.common.labels.Labels;
import dev.weir.common.relabel.DerivedLabel;
import dev.weir.common.relabel.RelabelAction;
import dev.weir.common.relabel.RelabelStep;
import dev.weir.common.rules.GraphitePath;
import dev.weir.common.rules.Rule;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The label names that some generation reads or writes. A label outside it cannot change what is
 * done with a series, which is what lets one decision serve many series. It may overstate: that
 * costs time, never correctness.
 */
public final class Vocabulary {
  private final Map<String, Long> bitsOfRuleLabels = new HashMap<>();
  private final Set<String> alwaysRead = new HashSet<>();
  private final Set<String> written = new HashSet<>();
  private final List<List<RelabelStep>> stepsByAge = new ArrayList<>();
  // These hold for some outputs only, so even what they erase has to be at hand.
  private final List<RelabelStep> stepsOfRules = new ArrayList<>();
  private final List<Interest[]> interestsByAge = new ArrayList<>();
  private final Set<String> promoted = new HashSet<>();
  private final List<String> replicaLabels;
  private boolean controlsAll;
  private boolean renames;

  Vocabulary(List<Generation> generations) {
    replicaLabels = generations.get(0).config().replicas().labels();
    for (Generation generation : generations) {
      Config config = generation.config();
      List<RelabelStep> steps =
          Stream.concat(config.relabelConfigs().stream(), config.outputRelabelConfigs().stream())
              .toList();
      stepsByAge.add(steps);
      steps.forEach(this::addStep);
      for (Rule rule : generation.rules()) {
        stepsOfRules.addAll(rule.relabelConfigs());
        stepsOfRules.addAll(rule.outputRelabelConfigs());
      }
      config.derivedLabels().forEach(this::addDerived);
      // So that a hidden attribute of this name is at hand.
      bitsOf(config.tenant().label().stream().toList());
      bitsOf(config.replicas().labels());
      // Usage is booked by decision, so these labels need a decision for each value.
      alwaysRead.add(config.usage().label());
      config.pools().all().stream()
          .flatMap(pool -> pool.match().stream())
          .forEach(match -> alwaysRead.addAll(match.labelNames()));
      written.addAll(config.externalLabels().keySet());
      renames |= generation.targets.get(Labels.NAME) != null;
      interestsByAge.add(generation.rules().stream().map(this::addRule).toArray(Interest[]::new));
    }
    stepsOfRules.forEach(this::addStep);
    generations.get(0).config().otlp().promoteResourceAttributes().stream()
        .map(LabelSyntax::translate)
        .forEach(promoted::add);
  }

  /** Whether relabelling may set labels whose names cannot be told in advance. */
  public boolean controlsAll() {
    return controlsAll;
  }

  /** Whether a label of this name tells replicas apart. */
  public boolean namesReplica(String name) {
    return replicaLabels.contains(name);
  }

  /** Allocates, so ask once for a name. */
  public Role roleOf(String name) {
    boolean erased = erases(stepsByAge.get(0), name);
    boolean set =
        controlsAll
            || written.contains(name)
            || erases(stepsOfRules, name)
            || stepsByAge.stream().anyMatch(steps -> erases(steps, name) != erased);
    long bits =
        bitsOfRuleLabels.getOrDefault(name, 0L)
            | (set || alwaysRead.contains(name) ? Role.ALWAYS_READ : 0)
            | (erased ? Role.ALWAYS_SEEN : 0);
    return new Role(bits, set || erased, promoted.contains(name));
  }

  /** Whether the rules may see a series under another name than it came with. */
  boolean renames() {
    return renames;
  }

  Interest interest(int age, int position) {
    return interestsByAge.get(age)[position];
  }

  static boolean setsTarget(RelabelStep step) {
    return switch (step.action()) {
      case REPLACE, HASHMOD, LOWERCASE, UPPERCASE -> true;
      case KEEP, DROP, KEEPEQUAL, DROPEQUAL, LABELMAP, LABELDROP, LABELKEEP -> false;
    };
  }

  private static boolean erases(List<RelabelStep> steps, String name) {
    return steps.stream()
        .anyMatch(
            step ->
                name.startsWith("__tmp")
                    || (step.action() == RelabelAction.LABELDROP
                        && step.regex().match(name).isPresent())
                    || (step.action() == RelabelAction.LABELKEEP
                        && step.regex().match(name).isEmpty()));
  }

  private void addStep(RelabelStep step) {
    alwaysRead.addAll(step.sourceLabels());
    if (!step.targetLabel().isEmpty()) {
      (setsTarget(step) ? written : alwaysRead).add(step.targetLabel());
    }
    controlsAll |= step.action() == RelabelAction.LABELMAP || step.targetLabel().contains("$");
  }

  private void addDerived(DerivedLabel derived) {
    written.add(derived.label());
    for (DerivedLabel.From from : derived.from()) {
      alwaysRead.addAll(from.match().labelNames());
      from.sourceLabel().ifPresent(alwaysRead::add);
    }
  }

  private Interest addRule(Rule rule) {
    Interest interest = new Interest();
    interest.read = bitsOf(rule.match().labelNames());
    if (!rule.graphiteReplace().isEmpty()) {
      interest.read |= sharedBitsOf(GraphitePath.LABELS);
    }
    interest.seen = interest.read | bitsOf(rule.requiredLabels());
    // Even where they are not required, hidden labels must be at hand to be kept.
    bitsOf(rule.by().orElse(List.of()));
    bitsOf(List.of(Rule.BUCKET_LABEL));
    return interest;
  }

  /** For names that are always read together, so that they do not use every bit up. */
  private long sharedBitsOf(List<String> names) {
    long shared = bitsOf(names.subList(0, 1));
    names.forEach(name -> bitsOfRuleLabels.putIfAbsent(name, shared));
    return bitsOf(names);
  }

  /** Past 62 names, several share a bit. */
  private long bitsOf(Collection<String> names) {
    long bits = 0;
    for (String name : names) {
      int free =
          Role.FIRST_NAMED_BIT + bitsOfRuleLabels.size() % (Long.SIZE - Role.FIRST_NAMED_BIT);
      bits |= bitsOfRuleLabels.computeIfAbsent(name, unused -> 1L << free);
    }
    return bits;
  }
}
