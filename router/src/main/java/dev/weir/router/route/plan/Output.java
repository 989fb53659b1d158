package dev.weir.router.route.plan;

import dev.weir.common.labels.Labels;
import java.util.Arrays;

/** A reusable description of one output of a series. */
public final class Output {
  /** Complete, with the name, but not yet checked against what a store accepts. */
  public final Labels labels = new Labels();

  private Treatment treatment;
  private Projection projection = Projection.ALL;

  Output(Treatment treatment) {
    this.treatment = treatment;
  }

  void reset(Treatment newTreatment, Projection newProjection) {
    treatment = newTreatment;
    projection = newProjection;
    labels.clear();
  }

  public Treatment treatment() {
    return treatment;
  }

  public Projection projection() {
    return projection;
  }

  /**
   * Whether this is the output that an earlier generation gave. The projections are compared too,
   * since the answer stands for series with other labels than this one's.
   */
  boolean continues(Output earlier) {
    if (!treatment.continues(earlier.treatment)
        || projection.key() != earlier.projection.key()
        || labels.size() != earlier.labels.size()) {
      return false;
    }
    for (int i = 0; i < labels.size(); i++) {
      if (labels.nameLength(i) != earlier.labels.nameLength(i)
          || !sameText(labels, i, earlier.labels, i)) {
        return false;
      }
    }
    return true;
  }

  /** Whether two labels whose names are equally long have the same name and value. */
  static boolean sameText(Labels a, int inA, Labels b, int inB) {
    return Arrays.equals(
        a.bytes(),
        a.nameOffset(inA),
        a.valueOffset(inA) + a.valueLength(inA),
        b.bytes(),
        b.nameOffset(inB),
        b.valueOffset(inB) + b.valueLength(inB));
  }
}
