package dev.weir.router.route.internal.decision;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.Recipe;
import dev.weir.common.frame.SampleType;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.common.rules.Glob;
import dev.weir.common.rules.Source;
import dev.weir.common.warning.internal.WarningKind;
import dev.weir.common.warning.internal.Warnings;
import dev.weir.router.route.internal.labels.SenderSetting;
import dev.weir.router.route.plan.Evaluator;
import dev.weir.router.route.plan.Output;
import dev.weir.router.route.plan.RulePlan;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Finds the rollups that may not mean what they seem to, and warns of them once the request has
 * turned out to be well formed. It looks at each decision once for each sender. For one thread.
 */
public final class Doubts {
  private static final byte[] NAME = Labels.NAME.getBytes(US_ASCII);
  private static final int MAX_PENDING = 1024;
  private static final Glob NOT_ADDITIVE =
      Glob.parse(
          "{up,*_up,probe_success,*_info,*_created,*timestamp*,*start_time*,*boot_time*,*uptime*,"
              + "*_last_*_time,*_last_*_time_seconds,*_expiry*,*_not_after*,node_time_seconds,"
              + "*_ratio,*_ratio_*,*_percent,*_percent_*,*_percentage*,*_pct,*_utilization*}");
  // Names that leave no real doubt of their type.
  private static final Glob CLEARLY_COUNTER = Glob.parse("{*_total,*_bucket,*_sum}");
  private static final Glob SUM = Glob.parse("*_sum");
  private static final Glob COUNT = Glob.parse("*_count");

  /**
   * A warning that is ready to raise.
   *
   * @param unlessSeen the key of a sighting that would settle it; 0 for none
   */
  public record Doubt(
      WarningKind kind, String tenant, String metric, String detail, long unlessSeen) {}

  private final CurrentSeries selected;
  private final Warnings warnings;
  private final Sightings sightings;
  private final List<Doubt> pending = new ArrayList<>();
  // The name of the decision being examined, as the rules saw it.
  private Labels labels = new Labels();

  public Doubts(CurrentSeries selected, Warnings warnings, Sightings sightings) {
    this.selected = selected;
    this.warnings = warnings;
    this.sightings = sightings;
  }

  public void clear() {
    pending.clear();
  }

  /** Notes the decision's doubts. Returns false if that has been done for the current sender. */
  public boolean note(Decision decision) {
    if (decision.doubtedSerial == selected.sender.serial) {
      return false;
    }
    decision.doubtedSerial = selected.sender.serial;
    for (int i = 0; i < decision.doubts.size() && pending.size() < MAX_PENDING; i++) {
      pending.add(decision.doubts.get(i));
    }
    return true;
  }

  /** Compares the sender with the last one that fed this output of the route. */
  public void compare(SenderSetting setting, Route route, long output) {
    if (setting.isEmpty() || (route.sampleKind & SampleKind.PASSED) != 0) {
      return;
    }
    long key = Hashes.mix(output);
    int before = sightings.get(key);
    int note = before;
    for (int aspect = 0; aspect < SenderSetting.ASPECTS; aspect++) {
      SenderSetting.Key attribute = setting.key(aspect);
      // One that would be dropped even as a label is dropped on purpose.
      if (attribute != null && route.projection().keeps(setting.labelHash(aspect), false)) {
        int shift = aspect * Byte.SIZE;
        int value = 1 + Math.floorMod(Hashes.combine(key, setting.valueHash(aspect)), 255);
        int earlier = before >>> shift & 0xff;
        if (earlier != 0 && earlier != value) {
          noteMerger(route, attribute);
        }
        note = (note & ~(0xff << shift)) | value << shift;
      }
    }
    if (note != before) {
      sightings.put(key, note);
    }
  }

  /** The request's doubts so far. */
  public List<Doubt> pending() {
    return pending.stream().filter(this::stands).toList();
  }

  public void publish() {
    for (int i = 0; i < pending.size(); i++) {
      Doubt doubt = pending.get(i);
      if (stands(doubt)) {
        warnings.raise(doubt.kind, doubt.tenant, doubt.metric, doubt.detail);
      } else {
        warnings.withdraw(doubt.kind, doubt.tenant, doubt.metric);
      }
    }
  }

  /** Works out what is doubtful for every series that the new decision stands for. */
  void examine(Decision decision, Evaluator answer) {
    decision.doubtedSerial = 0;
    decision.doubts = List.of();
    labels = answer.matchedLabels();
    if (answer.outputCount() == 0) {
      return;
    }
    MetricPlan metric = selected.metric;
    if (metric.guessed && nameIs(SUM)) {
      sightings.put(stemKey("_sum"), 1);
    } else if (!metric.guessed && metric.learnedMillis > 0) {
      warnings.withdraw(WarningKind.GUESSED_COUNTER, tenant(), name());
      warnings.withdraw(WarningKind.GUESSED_GAUGE, tenant(), name());
    }
    for (int i = 0; i < answer.outputCount() && decision.doubts.isEmpty(); i++) {
      decision.doubts = doubtsOf(answer.output(i));
    }
  }

  private List<Doubt> doubtsOf(Output output) {
    Recipe recipe = output.treatment().recipe;
    RulePlan plan = output.treatment().plan;
    boolean isGauge = recipe.type() == SampleType.GAUGE;
    if (recipe.aggregation() == Aggregation.PASS || selected.metric.quantiles) {
      return List.of();
    }
    // Only OTLP's senders can meet in an output that keeps every label.
    boolean merges = !output.projection().keepsAll() || selected.metric.source == Source.OTLP;
    if (isGauge && merges && !plan.statesAggregate() && nameIs(NOT_ADDITIVE)) {
      return doubt(WarningKind.MEANINGLESS_SUM, "it is summed by " + plan.description(), 0);
    }
    if (!selected.metric.guessed || plan.statesType() || nameIs(CLEARLY_COUNTER)) {
      return List.of();
    }
    // A count beside a sum is a histogram's or a summary's.
    return isGauge
        ? doubt(WarningKind.GUESSED_GAUGE, "", 0)
        : doubt(WarningKind.GUESSED_COUNTER, "", nameIs(COUNT) ? stemKey("_count") : 0);
  }

  private void noteMerger(Route route, SenderSetting.Key attribute) {
    if (route.merger == null) {
      MetricPlan metric = selected.metric;
      String name = new String(metric.name.array(), 0, metric.name.size(), UTF_8);
      String detail = "its senders differ in " + attribute.key();
      route.merger = new Doubt(WarningKind.MERGED_RESOURCES, tenant(), name, detail, 0);
    }
    if (pending.size() < MAX_PENDING) {
      pending.add(route.merger);
    }
  }

  private boolean stands(Doubt doubt) {
    return doubt.unlessSeen == 0 || sightings.get(doubt.unlessSeen) == 0;
  }

  private List<Doubt> doubt(WarningKind kind, String detail, long unlessSeen) {
    return List.of(new Doubt(kind, tenant(), name(), detail, unlessSeen));
  }

  private boolean nameIs(Glob pattern) {
    int at = labels.indexOf(NAME);
    return pattern.matches(labels.bytes(), labels.valueOffset(at), labels.valueLength(at));
  }

  private long stemKey(String suffix) {
    int at = labels.indexOf(NAME);
    int length = labels.valueLength(at) - suffix.length();
    return Hashes.combine(
        Hashes.of(selected.tenant), Hashes.of(labels.bytes(), labels.valueOffset(at), length));
  }

  private String tenant() {
    return new String(selected.tenant, UTF_8);
  }

  private String name() {
    return Objects.requireNonNull(labels.get(Labels.NAME));
  }
}
