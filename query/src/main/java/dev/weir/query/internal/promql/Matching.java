package dev.weir.query.internal.promql;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a binary operator pairs series.
 *
 * @param on whether the labels are those of {@code on} or those of {@code ignoring}
 * @param include the labels that {@code group_left} or {@code group_right} copies
 * @param fillLeft what stands in for a series that is missing on the left
 */
public record Matching(
    boolean on,
    List<String> labels,
    Group group,
    List<String> include,
    @Nullable Double fillLeft,
    @Nullable Double fillRight) {
  /** No clause: one to one, on all labels. */
  public static final Matching NONE =
      new Matching(false, List.of(), Group.NONE, List.of(), null, null);

  /** The side that may have many series for one of the other's. */
  public enum Group {
    NONE,
    LEFT,
    RIGHT
  }

  public Matching {
    labels = List.copyOf(labels);
    include = List.copyOf(include);
  }

  public boolean fills() {
    return fillLeft != null || fillRight != null;
  }
}
