package dev.weir.router.route.internal.decision;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.weir.common.bytes.Bytes;
import dev.weir.common.frame.OutputHashes;
import dev.weir.common.frame.Recipe;
import dev.weir.common.frame.SampleType;
import dev.weir.common.frame.internal.HistogramPart;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.router.cache.Cached;
import dev.weir.router.route.internal.labels.Definition;
import dev.weir.router.route.internal.labels.LabelValidator;
import dev.weir.router.route.plan.Projection;
import dev.weir.router.route.plan.Treatment;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One output of many series. It holds the name and the labels that the configuration controls; each
 * series brings the rest, as far as the projection keeps them.
 */
public final class Route extends Cached {
  private static final byte[] NAME = Labels.NAME.getBytes(US_ASCII);

  private @Nullable Treatment treatment;
  private @Nullable Projection projection;
  public byte[] recipe = Bytes.EMPTY;

  /** See {@link SampleKind}. */
  public int sampleKind;

  /** See {@link LabelValidator#reservedBy}. */
  public long reserved;

  public long nameHash;

  /** For a preview's route, see {@code View.previewOf}; otherwise 0. */
  public long preview;

  /** For a route that a reload took away: until when its series are marked stale in it. */
  public long endingUntilMillis;

  // Of its own labels and its tenant: their part in an output's hashes, and what a store would
  // refuse.
  long identity;
  long placement;
  long faults;
  int labelCount;

  /** The warning that it merges senders, once it has. */
  Doubts.@Nullable Doubt merger;

  /** The family that it last gave, which depends on the sender. */
  final Definition family = new Definition();

  /** The {@link SeriesKinship#replica} that {@link #family} was defined for. */
  long replica;

  HistogramPart part = HistogramPart.NONE;

  /** Where every label is controlled, the label set is the route's own. */
  final Definition labelSet = new Definition();

  public void reset(Treatment newTreatment, Projection newProjection, int age) {
    treatment = newTreatment;
    projection = newProjection;
    recipe = newTreatment.encoded(age);
    sampleKind = SampleKind.of(newTreatment.recipe);
    reserved = LabelValidator.reservedBy(newTreatment.recipe);
    merger = null;
    preview = 0;
    family.serial = 0;
    labelSet.serial = 0;
  }

  /**
   * An aggregator lets a newer recipe replace an output's type and help, so what the router has
   * learned of a metric counts as a change of its rule.
   */
  void followLearning(MetricPlan metric) {
    boolean retyped = metric.retyped && treatment().recipe.type() == metric.type;
    if (metric.learnedMillis > 0 && (retyped || (sampleKind & SampleKind.PASSED) != 0)) {
      Recipe usual = Recipe.decode(recipe, 0, recipe.length);
      long sinceMillis = Math.max(usual.sinceMillis(), retyped ? metric.learnedMillis : 0);
      long loadedMillis = Math.max(usual.loadedMillis(), metric.learnedMillis);
      recipe = usual.since(sinceMillis).loadedAt(loadedMillis).encode();
    }
  }

  void describe(Labels labels, OutputHashes hashes, long labelFaults, MetricPlan metric) {
    identity = hashes.identity();
    placement = hashes.placement();
    faults = labelFaults;
    labelCount = labels.size();
    part = metric.part;
    if (part == HistogramPart.SUM && treatment().recipe.type() == SampleType.CUMULATIVE_COUNTER) {
      sampleKind &= ~SampleKind.NOT_NEGATIVE;
    }
    int at = labels.indexOf(NAME);
    nameHash =
        at < 0 ? 0 : Hashes.of(labels.bytes(), labels.valueOffset(at), labels.valueLength(at));
  }

  /** Whether it holds any label but the name. */
  public boolean hasLabels() {
    return labelCount > 1;
  }

  public Treatment treatment() {
    return Objects.requireNonNull(treatment);
  }

  public Projection projection() {
    return Objects.requireNonNull(projection);
  }

  public String description() {
    return treatment().plan.description();
  }
}
