package dev.weir.query.internal.read;

import com.google.common.collect.Sets;
import dev.weir.query.internal.promql.Grouping;
import dev.weir.query.internal.promql.Matching;
import dev.weir.query.internal.source.Variables;
import java.util.Collection;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The labels on which an answer depends.
 *
 * @param named those that the query spells out
 * @param ignored if not null, every other label is needed too, except these
 */
public record LabelNeed(Set<String> named, @Nullable Set<String> ignored) {
  static final LabelNeed NONE = new LabelNeed(Set.of(), null);
  static final LabelNeed ALL = new LabelNeed(Set.of(), Set.of());

  public boolean needs(String label) {
    return named.contains(label) || (ignored != null && !ignored.contains(label));
  }

  /** Whether a variable gives a label's name, so that any label may be meant. */
  public boolean isVariable() {
    return named.stream().anyMatch(label -> label.contains(Variables.ANYTHING));
  }

  public LabelNeed plus(LabelNeed other) {
    Set<String> both =
        ignored == null
            ? other.ignored
            : other.ignored == null
                ? ignored
                : Sets.intersection(ignored, other.ignored).immutableCopy();
    return new LabelNeed(union(named, other.named), both);
  }

  LabelNeed plus(Collection<String> labels) {
    return new LabelNeed(union(named, labels), ignored);
  }

  /** What an aggregation needs of its operand, when this is needed of its result. */
  LabelNeed through(Grouping grouping) {
    if (grouping.without()) {
      Set<String> left = new TreeSet<>(named);
      grouping.labels().stream()
          .filter(label -> !label.contains(Variables.ANYTHING))
          .forEach(left::remove);
      return new LabelNeed(left, ignored == null ? null : union(ignored, grouping.labels()));
    }
    return NONE.plus(
        grouping.labels().stream()
            .filter(label -> needs(label) || isVariable() || label.contains(Variables.ANYTHING))
            .toList());
  }

  /** The labels by which a binary operator pairs series. */
  static LabelNeed of(Matching matching) {
    return matching.on()
        ? NONE.plus(matching.labels())
        : new LabelNeed(Set.of(), Set.copyOf(matching.labels()));
  }

  static Set<String> union(Collection<String> some, Collection<String> more) {
    Set<String> all = new TreeSet<>(some);
    all.addAll(more);
    return all;
  }
}
