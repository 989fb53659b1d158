package dev.weir.router.route.internal.decision;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.labels.Labels;
import dev.weir.router.usage.FlowTally;
import org.jspecify.annotations.Nullable;

/** Where the series of one {@link Decision} are counted. Reused with it. */
public final class UsageEntry {
  private static final int MAX_GROUP_BYTES = 128;

  /** The value of {@code usage.label}, as the rules see it. */
  public final ByteWriter group = new ByteWriter(16);

  public String pool = "";

  public @Nullable FlowTally flow;

  /** A hash of the flow, and of the same with its metric's name left out. */
  public long key;

  public long namelessKey;

  /** Whether {@link #flow} is shared with other metrics, for want of room. */
  public boolean nameless;

  /** The request in whose journal it has {@link #line}; 0 for none. */
  public long request;

  public int line;

  /** The sender whose labels were last counted. */
  public long sender;

  /** The hash of the labels that the last point's output lost, which were counted; 0 for none. */
  public long lostHash;

  public void reset(Labels matched, byte[] groupLabel, String newPool) {
    group.clear();
    int at = matched.indexOf(groupLabel);
    if (at >= 0) {
      int length = Math.min(matched.valueLength(at), MAX_GROUP_BYTES);
      group.put(matched.bytes(), matched.valueOffset(at), length);
    }
    pool = newPool;
    flow = null;
    request = 0;
  }
}
