package dev.weir.query.internal.promql;

import java.util.List;

/** {@code by (labels)} or {@code without (labels)}. */
public record Grouping(boolean without, List<String> labels) {
  /** No clause, which means the same as {@code by ()}. */
  public static final Grouping NONE = new Grouping(false, List.of());

  public Grouping {
    labels = List.copyOf(labels);
  }

  /** Whether the result still has this label. The metric's name is a matter of its own. */
  public boolean keeps(String label) {
    return labels.contains(label) != without;
  }
}
