package dev.weir.router.route;

import dev.weir.common.bytes.Bytes;
import dev.weir.router.cache.Cached;
import dev.weir.router.route.plan.Projection;
import dev.weir.router.route.plan.Treatment;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One output of many series. It holds the name and the labels that the configuration controls; each
 * series brings the rest, as far as the projection keeps them.
 */
final class Route extends Cached {
  private @Nullable Treatment treatment;
  private @Nullable Projection projection;
  byte[] recipe = Bytes.EMPTY;

  /** See {@link SampleKind}. */
  int sampleKind;

  /** See {@link Faults#reservedBy}. */
  long reserved;

  /** The family that it last gave, which depends on the sender. */
  final Definition family = new Definition();

  /** Where every label is controlled, the label set is the route's own. */
  final Definition labelSet = new Definition();

  void reset(Treatment newTreatment, Projection newProjection, int age) {
    treatment = newTreatment;
    projection = newProjection;
    recipe = newTreatment.encoded(age);
    sampleKind = SampleKind.of(newTreatment.recipe);
    reserved = Faults.reservedBy(newTreatment.recipe);
    family.serial = 0;
    labelSet.serial = 0;
  }

  Projection projection() {
    return Objects.requireNonNull(projection);
  }

  String description() {
    return Objects.requireNonNull(treatment).plan.description();
  }
}
