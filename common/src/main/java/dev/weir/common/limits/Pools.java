package dev.weir.common.limits;

import dev.weir.common.labels.Labels;
import java.util.List;

/**
 * What the cluster may write, and how it is shared.
 *
 * @param enforce false for a dry run, which only reports
 * @param samplesPerSecond infinite where unset
 * @param series infinite where unset
 * @param all empty where there are no pools; otherwise the default pool is the last
 */
public record Pools(boolean enforce, double samplesPerSecond, double series, List<Pool> all) {
  public static final String DEFAULT = "default";

  public static final Pools NONE =
      new Pools(false, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, List.of());

  public boolean isEmpty() {
    return all.isEmpty();
  }

  /** The index of the first pool that holds an output, or -1 if there are no pools. */
  public int poolOf(byte[] tenant, Labels output) {
    for (int i = 0; i < all.size(); i++) {
      if (all.get(i).holds(tenant, output)) {
        return i;
      }
    }
    return -1;
  }

  public String name(int index) {
    return all.get(index).name();
  }
}
