package dev.weir.query.internal.impact;

import dev.weir.common.relabel.Regex;
import dev.weir.common.relabel.RelabelAction;
import dev.weir.common.relabel.RelabelStep;
import dev.weir.common.rules.Rule;
import dev.weir.query.internal.impact.Loss.Kind;
import dev.weir.query.internal.promql.Matcher;
import dev.weir.query.internal.promql.Regexes;
import dev.weir.query.internal.read.Read;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What one list of relabelling steps may do to the series of a metric whose name is known. */
final class Relabelling {
  /**
   * Labels that a step may set or remove.
   *
   * @param label the one label, or null for all that pass the test
   * @param merges whether two series can become one
   */
  record Edit(
      String where, String verb, @Nullable String label, Predicate<String> test, boolean merges) {
    static Edit sets(String where, String label, boolean merges) {
      return new Edit(where, "sets", label, label::equals, merges);
    }
  }

  private static final String REFERENCE = "\0";

  private final String key;
  private final List<RelabelStep> steps;

  Relabelling(String key, List<RelabelStep> steps) {
    this.key = key;
    this.steps = steps;
  }

  /** The steps that a rule has for itself, in their order. */
  static List<Relabelling> ownedBy(Rule rule) {
    String owner = Writer.describe(rule) + ": ";
    return List.of(
        new Relabelling(owner + "relabel_configs", rule.relabelConfigs()),
        new Relabelling(owner + "output_relabel_configs", rule.outputRelabelConfigs()));
  }

  boolean isEmpty() {
    return steps.isEmpty();
  }

  /** Adds the edits, or gives the finding that the series may be dropped or renamed. */
  Optional<Finding> apply(String name, String metric, Read read, List<Edit> edits) {
    for (int i = 0; i < steps.size(); i++) {
      RelabelStep step = steps.get(i);
      String where = key + "[" + i + "]";
      Input input = input(step, name, read, edits);
      String fate =
          switch (step.action()) {
            case DROP -> input.mayMatch(step) ? "drops" : "";
            case KEEP -> input.complete && input.mayMatch(step) ? "" : "drops";
            case KEEPEQUAL, DROPEQUAL -> "drops";
            case LABELDROP, LABELKEEP -> removeLabels(step, where, edits);
            case LABELMAP -> {
              edits.add(
                  new Edit(where, "sets", null, label -> mayGive(step.replacement(), label), true));
              yield step.regex().match(Matcher.NAME).isEmpty() && renames(step) ? "renames" : "";
            }
            case REPLACE, HASHMOD, LOWERCASE, UPPERCASE ->
                setLabel(step, name, input, where, edits);
          };
      if (!fate.isEmpty()) {
        return Optional.of(
            new Finding(
                Verdict.CHANGED,
                lostTo(step, metric),
                "",
                where + " " + fate + " series",
                input.complete ? "" : "which ones depends on their labels",
                Fix.of("narrow that step, or change the query")));
      }
    }
    return Optional.empty();
  }

  private static Loss lostTo(RelabelStep step, String metric) {
    boolean whole = step.sourceLabels().equals(List.of(Matcher.NAME));
    return whole ? Loss.of(Kind.GONE, metric) : Loss.of(Kind.GONE, metric, step.toString());
  }

  /** The step that may give this name to another metric. */
  Optional<String> renamingTo(String name) {
    for (int i = 0; i < steps.size(); i++) {
      RelabelStep step = steps.get(i);
      boolean anyName = step.action() != RelabelAction.REPLACE;
      if (renames(step) && (anyName || mayGive(step.replacement(), name))) {
        return Optional.of(key + "[" + i + "]");
      }
    }
    return Optional.empty();
  }

  private static boolean renames(RelabelStep step) {
    return switch (step.action()) {
      // A mapping could, if a label were named like prefix___name__, which none is.
      case LABELMAP -> step.replacement().equals(Matcher.NAME);
      case REPLACE, HASHMOD, LOWERCASE, UPPERCASE -> step.targetLabel().equals(Matcher.NAME);
      default -> false;
    };
  }

  private static String removeLabels(RelabelStep step, String where, List<Edit> edits) {
    Predicate<String> removed =
        label ->
            step.regex().match(label).isPresent() == (step.action() == RelabelAction.LABELDROP);
    String regex = step.regex().toString();
    boolean one = step.action() == RelabelAction.LABELDROP && regex.matches("\\w+");
    edits.add(new Edit(where, "removes", one ? regex : null, removed, true));
    return removed.test(Matcher.NAME) ? "drops" : "";
  }

  private static String setLabel(
      RelabelStep step, String name, Input input, String where, List<Edit> edits) {
    boolean replaces = step.action() == RelabelAction.REPLACE;
    String target = step.targetLabel();
    if (replaces && !input.mayMatch(step)) {
      return "";
    } else if (target.equals(Matcher.NAME)) {
      boolean unchanged =
          replaces
              && input.complete
              && step.regex()
                  .match(input.known)
                  .filter(found -> found.expand(step.replacement()).equals(name))
                  .isPresent();
      return unchanged ? "" : "renames";
    }
    edits.add(
        target.contains("$")
            ? new Edit(where, "sets", null, label -> mayGive(target, label), true)
            : Edit.sets(where, target, true));
    return "";
  }

  /** Whether a template with {@code $1} and the like can come to this text. */
  private static boolean mayGive(String template, String text) {
    String quoted = com.google.re2j.Pattern.quote(Regex.expand(template, group -> REFERENCE));
    return Regexes.compile(quoted.replace(REFERENCE, ".*")).matches(text);
  }

  /** The start of a step's joined source values, as far as the name and the selector tell it. */
  private record Input(String known, boolean complete) {
    boolean mayMatch(RelabelStep step) {
      return complete
          ? step.regex().match(known).isPresent()
          : Names.mayMatchFrom(step.regex().toString(), known);
    }
  }

  private static Input input(RelabelStep step, String name, Read read, List<Edit> edits) {
    boolean filters = step.action() == RelabelAction.DROP || step.action() == RelabelAction.KEEP;
    StringBuilder known = new StringBuilder();
    for (int i = 0; i < step.sourceLabels().size(); i++) {
      String label = step.sourceLabels().get(i);
      known.append(i == 0 ? "" : step.separator());
      // Dropping a series that is not selected does no harm, but editing one may get it selected.
      boolean asSelected = filters && edits.stream().noneMatch(edit -> edit.test().test(label));
      List<String> values =
          label.equals(Matcher.NAME)
              ? List.of(name)
              : asSelected ? read.values(label).orElse(List.of()) : List.of();
      if (values.size() != 1) {
        return new Input(known.toString(), false);
      }
      known.append(values.get(0));
    }
    return new Input(known.toString(), true);
  }
}
