package dev.weir.router.usage;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.usage.Distinct;
import dev.weir.common.usage.Flow;
import dev.weir.common.usage.FlowUsage;
import org.jspecify.annotations.Nullable;

/**
 * What has been seen of one flow. Its counts and sketches are guarded by its own lock, which is
 * taken before the table's. That guards the rest.
 */
public final class FlowTally {
  static final int MAX_VIEWS = 64;

  private static final ViewTally[] NO_VIEWS = {};
  private static final int OVERHEAD_BYTES = 128;

  final long key;
  final Distinct inputs = new Distinct();
  volatile LabelSketches values = LabelSketches.NONE;
  volatile ViewTally[] views = NO_VIEWS;
  volatile boolean retired;
  // Volatile, so that either its retirement sees them or their counting sees that.
  volatile long samples;
  int width;
  int typeBits;
  long activeMillis;
  private final byte[] flow;

  FlowTally(long key, Flow flow) {
    this.key = key;
    ByteWriter encoded = new ByteWriter(64);
    flow.write(encoded);
    this.flow = encoded.toArray();
  }

  /** Whether the table has let it go, so that it should be asked for again. */
  public boolean isRetired() {
    return retired;
  }

  public @Nullable ViewTally view(long viewKey) {
    for (ViewTally view : views) {
      if (view.key == viewKey) {
        return view;
      }
    }
    return null;
  }

  /** Writes what {@code FlowUsage} reads, and starts afresh. */
  void drain(ByteWriter out, long period) {
    out.put(flow);
    out.putVarint(samples);
    out.putInt(FlowUsage.packWidth(width, typeBits));
    inputs.write(out);
    inputs.clear();
    values.drain(out);
    for (ViewTally view : views) {
      view.drain(out, period);
    }
    out.putBoolean(false);
    samples = 0;
    width = 0;
    typeBits = 0;
  }

  long bytes() {
    long total = OVERHEAD_BYTES + flow.length + inputs.bytes() + values.bytes();
    for (ViewTally view : views) {
      total += view.bytes();
    }
    return total;
  }
}
