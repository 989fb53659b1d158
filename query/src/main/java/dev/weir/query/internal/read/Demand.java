package dev.weir.query.internal.read;

import java.util.Collection;
import java.util.Set;

/**
 * What the rest of a query needs of one expression in it.
 *
 * @param obstacle why labels that the query does not name are needed, as a clause
 * @param overwritten labels that a step above sets or drops, which makes series collide that differ
 *     only there
 * @param histogram whether a function above takes native histograms
 */
public record Demand(
    Merge merge, LabelNeed labels, String obstacle, Set<String> overwritten, boolean histogram) {
  static Demand of(Merge merge, LabelNeed labels, String obstacle) {
    return new Demand(merge, labels, obstacle, Set.of(), false);
  }

  /** Every series as it is, for a step that a rollup cannot be moved across. */
  Demand blockedBy(String step) {
    String why = merge == Merge.NONE ? obstacle : "the query applies " + step + " to each series";
    return new Demand(Merge.NONE, labels.plus(LabelNeed.ALL), why, Set.of(), histogram);
  }

  Demand with(Merge other) {
    return new Demand(other, labels, obstacle, overwritten, histogram);
  }

  Demand needing(LabelNeed more, String why) {
    return new Demand(
        merge, labels.plus(more), more.ignored() == null ? obstacle : why, overwritten, histogram);
  }

  Demand needing(Collection<String> more) {
    return new Demand(merge, labels.plus(more), obstacle, overwritten, histogram);
  }

  Demand overwriting(Collection<String> more) {
    return new Demand(merge, labels, obstacle, LabelNeed.union(overwritten, more), histogram);
  }

  Demand ofHistograms(boolean value) {
    return new Demand(merge, labels, obstacle, overwritten, value);
  }

  /** For the operand of a minus. */
  Demand negated() {
    return with(merge == Merge.MAX ? Merge.MIN : merge == Merge.MIN ? Merge.MAX : merge);
  }
}
