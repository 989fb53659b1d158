package dev.weir.router.route.plan;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.config.Unmatched;
import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.SampleType;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.common.relabel.Relabeler;
import dev.weir.common.rules.Action;
import dev.weir.common.rules.GraphitePath;
import dev.weir.common.rules.Rule;
import dev.weir.common.rules.RuleMatcher;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Takes one series through one generation: relabelling, derived labels, the rules, external labels
 * and output relabelling. For one thread; its answer holds until it is next asked.
 */
public final class Evaluator {
  private static final byte[] NAME = Labels.NAME.getBytes(US_ASCII);
  private static final byte[] BUCKET = "_bucket".getBytes(US_ASCII);
  // A generation holds no rule that has ended, so the matcher need not know the time.
  private static final long ANY_TIME = Long.MIN_VALUE;

  /** The relabelling that one rule has for itself. */
  private record OwnSteps(
      Relabeler input, Relabeler output, String inputCause, String outputCause) {}

  private final RuleHistory history;
  private final int age;
  private final Generation generation;
  private final Relabeler relabeler;
  private final Relabeler outputRelabeler;
  private final RuleMatcher matcher;
  private final Treatments treatments;
  private final Labels labels = new Labels();
  private final Labels relabelled = new Labels();
  private final Map<RulePlan, OwnSteps> ownSteps = new HashMap<>();
  private final Function<RulePlan, OwnSteps> newOwnSteps = this::ownStepsOf;
  private final ByteWriter name = new ByteWriter();
  private final ByteWriter path = new ByteWriter();
  private final List<Output> outputs = new ArrayList<>();
  private int outputCount;
  private int matchCount;
  private long losses;
  private String cause = "";

  public Evaluator(RuleHistory history, int age) {
    this.history = history;
    this.age = age;
    generation = history.generations().get(age);
    relabeler = new Relabeler(generation.config().relabelConfigs());
    outputRelabeler = new Relabeler(generation.config().outputRelabelConfigs());
    matcher = generation.index.newMatcher();
    treatments = new Treatments(history, generation);
  }

  public void evaluate(Series series) {
    if (!match(series)) {
      return;
    }
    for (int i = 0; i < matchCount; i++) {
      if (matcher.rule(i).action() == Action.DROP && !matcher.rule(i).preview()) {
        lose(DropReason.RULE, generation.plan(matcher.position(i)).description());
        return;
      }
    }
    boolean claimed = false;
    for (int i = 0; i < matchCount; i++) {
      Rule rule = matcher.rule(i);
      if (!rule.preview() && !repeatsEarlier(i)) {
        // A rule that can make nothing of this type leaves the series unmatched.
        boolean applied = addOutputs(treatments.ofRule(matcher.position(i), series.type), series);
        claimed |= applied && rule.action() != Action.RAW;
      }
    }
    if (claimed) {
      return;
    }
    if (generation.config().unmatched() != Unmatched.DROP) {
      addOutputs(treatments.ofDefault(series.type), series);
    } else if (outputCount == 0 && losses == 0) {
      lose(DropReason.UNMATCHED, "");
    }
  }

  /** Gives only the outputs that one rule, which must match, would write if it were in force. */
  public void preview(Series series, int position) {
    if (match(series) && generation.rules().get(position).action() != Action.DROP) {
      addOutputs(treatments.ofRule(position, series.type), series);
    }
  }

  /** Adds what any series of this metric could be asked about. Only the name need be given. */
  void addInterest(Series metric, Interest interest) {
    Vocabulary vocabulary = history.vocabulary();
    if (vocabulary.renames()) {
      for (int position = 0; position < generation.rules().size(); position++) {
        interest.add(vocabulary.interest(age, position));
      }
      return;
    }
    int count =
        matcher.matchMetric(metric.labels, metric.tenant, metric.source, metric.type, ANY_TIME);
    for (int i = 0; i < count; i++) {
      interest.add(vocabulary.interest(age, matcher.position(i)));
    }
  }

  /** The labels as the rules saw them. */
  public Labels matchedLabels() {
    return labels;
  }

  /** Previews included. */
  public int matchCount() {
    return matchCount;
  }

  public int matchedPosition(int index) {
    return matcher.position(index);
  }

  public int outputCount() {
    return outputCount;
  }

  public Output output(int index) {
    return outputs.get(index);
  }

  /** Why the series, or some output of it, is not written; see {@link Losses}. */
  public long losses() {
    return losses;
  }

  /** The part of the configuration behind the first loss. */
  public String cause() {
    return cause;
  }

  private boolean match(Series series) {
    outputCount = 0;
    matchCount = 0;
    losses = 0;
    cause = "";
    labels.copyFrom(series.labels);
    if (!relabeler.apply(labels)) {
      lose(DropReason.RELABEL, "relabel_configs");
      return false;
    }
    if (labels.indexOf(NAME) < 0) {
      lose(DropReason.INVALID_NAME, "the series has no name");
      return false;
    }
    generation.deriver.apply(labels, series.source, series.type);
    matchCount = matcher.match(labels, series.tenant, series.source, series.type, ANY_TIME);
    return true;
  }

  /** A series is passed once, and written raw once, however many rules ask: nothing is lost. */
  private boolean repeatsEarlier(int match) {
    Action action = matcher.rule(match).action();
    for (int i = 0; i < match && action != Action.ROLLUP; i++) {
      if (matcher.rule(i).action() == action && !matcher.rule(i).preview()) {
        return true;
      }
    }
    return false;
  }

  /** Returns whether any of the treatments applies to the series' type. */
  private boolean addOutputs(Treatment[] ofRule, Series series) {
    boolean applied = false;
    for (Treatment treatment : ofRule) {
      if (treatment.applies()) {
        addOutput(treatment, series);
        applied = true;
      } else {
        lose(DropReason.UNSUPPORTED_AGGREGATION, treatment.misfit());
      }
    }
    return applied;
  }

  private void addOutput(Treatment treatment, Series series) {
    OwnSteps own = ownSteps.computeIfAbsent(treatment.plan, newOwnSteps);
    Labels input = labels;
    if (!own.input().isEmpty()) {
      input = relabelled;
      input.copyFrom(labels);
      if (!own.input().apply(input) || input.indexOf(NAME) < 0) {
        lose(DropReason.RELABEL, own.inputCause());
        return;
      }
    }
    Output output = project(input, treatment, series);
    if (!own.output().apply(output.labels)) {
      lose(DropReason.RELABEL, own.outputCause());
    } else if (!outputRelabeler.apply(output.labels)) {
      lose(DropReason.RELABEL, "output_relabel_configs");
    } else {
      outputCount++;
    }
  }

  /** Fills the next output in with the labels that the treatment keeps, and its name. */
  private Output project(Labels input, Treatment treatment, Series series) {
    if (outputCount == outputs.size()) {
      outputs.add(new Output(treatment));
    }
    int nameAt = input.indexOf(NAME);
    Output output = outputs.get(outputCount);
    output.reset(
        treatment, treatment.plan.projection(isBucket(input, nameAt, treatment.recipe.type())));
    output.labels.putAll(generation.externalLabels);
    for (int i = 0; i < input.size(); i++) {
      long nameHash = Hashes.of(input.bytes(), input.nameOffset(i), input.nameLength(i));
      if (i != nameAt && output.projection().keeps(nameHash, isHidden(input, i, series.hidden))) {
        output.labels.put(input, i);
      }
    }
    renderName(input, treatment, nameAt);
    output.labels.put(NAME, name.array(), 0, name.size());
    return output;
  }

  private void renderName(Labels input, Treatment treatment, int nameAt) {
    name.clear();
    path.clear();
    GraphitePath replaced = treatment.plan.replacedPath();
    if (replaced != null) {
      replaced.spell(input, path);
    }
    if (path.size() > 0) {
      treatment.name.render(path.array(), 0, path.size(), name);
    } else {
      treatment.name.render(
          input.bytes(), input.valueOffset(nameAt), input.valueLength(nameAt), name);
    }
  }

  private static boolean isBucket(Labels input, int nameAt, SampleType type) {
    int end = input.valueOffset(nameAt) + input.valueLength(nameAt);
    return type == SampleType.CUMULATIVE_COUNTER
        && input.valueLength(nameAt) > BUCKET.length
        && Arrays.equals(input.bytes(), end - BUCKET.length, end, BUCKET, 0, BUCKET.length);
  }

  /** A label that the configuration has set is one that the user wants to see. */
  private boolean isHidden(Labels input, int index, Labels hidden) {
    int nameAt = input.nameOffset(index);
    int before = hidden.indexOf(input.bytes(), nameAt, input.nameLength(index));
    return before >= 0
        && Output.sameText(input, index, hidden, before)
        && generation.targets.indexOf(input.bytes(), nameAt, input.nameLength(index)) < 0;
  }

  private OwnSteps ownStepsOf(RulePlan plan) {
    return new OwnSteps(
        relabeler.sibling(plan.relabelConfigs()),
        relabeler.sibling(plan.outputRelabelConfigs()),
        "relabel_configs of " + plan.description(),
        "output_relabel_configs of " + plan.description());
  }

  private void lose(DropReason reason, String why) {
    cause = losses == 0 ? why : cause;
    losses |= Losses.of(reason);
  }
}
