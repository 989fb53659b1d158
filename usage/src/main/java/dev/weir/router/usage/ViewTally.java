package dev.weir.router.usage;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.usage.Distinct;
import dev.weir.common.usage.View;

/** The outputs of one view of a flow. Its sketches are guarded by the flow's lock. */
public final class ViewTally {
  private static final int OVERHEAD_BYTES = 128;

  final FlowTally flow;
  final long key;
  final Distinct outputs = new Distinct();
  volatile LabelSketches without = LabelSketches.NONE;
  private final View view;
  private long reportedIn;

  ViewTally(FlowTally flow, long key, View view) {
    this.flow = flow;
    this.key = key;
    this.view = view;
  }

  /** Its outputs come once in a period, and it is named in each later report of that. */
  void drain(ByteWriter out, long period) {
    if (!outputs.isEmpty() || period == reportedIn) {
      reportedIn = period;
      out.putBoolean(true);
      view.write(out);
      outputs.write(out);
      outputs.clear();
      without.drain(out);
    }
  }

  long bytes() {
    return OVERHEAD_BYTES + view.name().length() + outputs.bytes() + without.bytes();
  }
}
