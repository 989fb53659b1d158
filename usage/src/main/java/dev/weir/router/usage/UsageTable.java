package dev.weir.router.usage;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.usage.Distinct;
import dev.weir.common.usage.Flow;
import dev.weir.common.usage.View;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What a router has received since it last reported, in bounded memory. Safe on any thread; each
 * writes through a {@link Journal}, which locks a flow once for many series. The table's own lock
 * is for finding and making tallies, and for memory.
 *
 * <p>Half of the room goes to whichever flows come first. A flow gets into the rest only once it
 * has brought some series, and more of them as the table fills, so that a flood of names cannot
 * keep a large metric out.
 */
public final class UsageTable {
  private static final int MAX_FLOWS = 1 << 15;
  private static final int FEWEST_KNOCKS = 4;
  private static final int HEAVY_SAMPLES = 16;
  private static final int NEW_LABEL_BYTES = 64;
  private static final long IDLE_MILLIS = 180_000;
  private static final long HOUR_MILLIS = 3_600_000;
  private static final long LARGE_BYTES_PER_MILLI = 64;
  private static final Flow THE_REST = new Flow("", "", List.of(), "", "", 0);

  public final LiveSample live = new LiveSample();

  private final long budgetBytes;
  private final FlowIndex index = new FlowIndex(MAX_FLOWS);
  private final List<FlowTally> flows = new ArrayList<>();
  // Retired while a request was writing to them, and so still to be reported.
  private final Set<FlowTally> stragglers = new HashSet<>();
  private final short[] knocks = new short[1 << 16];
  private final FlowTally rest = new FlowTally(0, THE_REST);
  private volatile long period = 1;
  private long periodBeganMillis;
  private long periodBytes;
  private long bytes;
  private boolean knocked;
  private boolean lossy;

  public UsageTable(long budgetBytes) {
    this.budgetBytes = budgetBytes;
    add(rest);
  }

  /** Within one, an output or a label's value need be entered only once. */
  public long period() {
    return period;
  }

  public synchronized @Nullable FlowTally find(long key) {
    return index.find(key);
  }

  /** Counts one series of a flow that has no tally, and returns whether it may now have one. */
  public synchronized boolean knock(long key) {
    double fill = fill();
    if (fill < 0.5) {
      return true;
    }
    knocked = true;
    int slot = (int) (key >>> 48);
    knocks[slot] = (short) Math.min(knocks[slot] + 1, Short.MAX_VALUE);
    // Twice as many for each further twentieth of the table.
    return fill < 0.9 && knocks[slot] > FEWEST_KNOCKS << (int) (20 * (fill - 0.5));
  }

  /** Whether {@link #open} would give a flow a tally of its own. */
  public synchronized boolean hasRoom() {
    return fill() < 1;
  }

  /** The tally of the series that there is no room to say anything about. */
  public FlowTally rest() {
    return rest;
  }

  public synchronized FlowTally open(long key, Flow flow) {
    FlowTally known = index.find(key);
    if (known != null) {
      return known;
    }
    return hasRoom() ? add(new FlowTally(key, flow)) : rest;
  }

  /** Returns null if there is no room. */
  public synchronized @Nullable ViewTally open(FlowTally flow, long key, View view) {
    ViewTally tally = flow.view(key);
    if (tally == null && flow.views.length < FlowTally.MAX_VIEWS && mayGrow()) {
      tally = new ViewTally(flow, key, view);
      ViewTally[] longer = Arrays.copyOf(flow.views, flow.views.length + 1);
      longer[longer.length - 1] = tally;
      flow.views = longer;
      bytes += tally.bytes();
    }
    return tally;
  }

  /** Whether it should be drained ahead of time. */
  public synchronized boolean isCrowded() {
    return fill() > 0.75;
  }

  public synchronized long bytes() {
    return bytes;
  }

  /**
   * Writes a {@code FlowUsage} for each flow that had samples, and starts a new period. For one
   * thread. Returns false if some series went uncounted for want of memory.
   */
  public boolean drain(ByteWriter out, long nowMillis) {
    return drain(out, nowMillis, 0);
  }

  /**
   * As above, but while reports are large the period goes on, for up to this long. Entering every
   * output anew for each would cost more than routing it.
   */
  public boolean drain(ByteWriter out, long nowMillis, long longestPeriodMillis) {
    int before = out.size();
    List<FlowTally> due = startPeriod();
    Set<FlowTally> heavy = new HashSet<>();
    for (FlowTally flow : due) {
      // Locked for one flow at a time, so that no request waits for the whole report.
      synchronized (flow) {
        if (flow.samples >= HEAVY_SAMPLES) {
          heavy.add(flow);
        }
        flow.activeMillis = nowMillis;
        flow.drain(out, period);
      }
    }
    periodBytes += out.size() - before;
    long ageMillis = Math.abs(nowMillis - periodBeganMillis);
    boolean goesOn =
        ageMillis < Math.min(longestPeriodMillis, periodBytes / LARGE_BYTES_PER_MILLI)
            // Each hour has a count of its own.
            && nowMillis / HOUR_MILLIS == periodBeganMillis / HOUR_MILLIS;
    return tidy(heavy, nowMillis, goesOn);
  }

  /** The caller holds the lock of the sketch's flow. */
  void add(Distinct sketch, long hash) {
    if (sketch.isFull()) {
      grow(sketch, hash);
    } else {
      sketch.add(hash);
    }
  }

  private synchronized void grow(Distinct sketch, long hash) {
    if (mayGrow()) {
      bytes -= sketch.bytes();
      sketch.add(hash);
      bytes += sketch.bytes();
    }
  }

  void count(FlowTally flow, long samples, int width, int typeBits) {
    synchronized (flow) {
      flow.samples = flow.samples + samples;
      flow.typeBits |= samples > 0 ? typeBits : 0;
      flow.width = Math.max(flow.width, width);
    }
    if (flow.retired) {
      synchronized (this) {
        stragglers.add(flow);
      }
    }
  }

  synchronized void openValues(FlowTally flow, long nameHash, byte[] name, int at, int length) {
    if (flow.values.indexOf(nameHash) < 0 && mayGrow()) {
      Distinct values = new Distinct();
      flow.values = flow.values.with(nameHash, Arrays.copyOfRange(name, at, at + length), values);
      bytes += NEW_LABEL_BYTES + length + values.bytes();
    }
  }

  void openWithout(ViewTally view, long nameHash, byte[] name, int at, int length) {
    synchronized (view.flow) {
      addWithout(view, nameHash, name, at, length);
    }
  }

  private synchronized void addWithout(
      ViewTally view, long nameHash, byte[] name, int at, int length) {
    if (view.without.indexOf(nameHash) < 0 && mayGrow()) {
      // The outputs so far lack the label, so they would stay as they are.
      Distinct left = new Distinct();
      left.addAll(view.outputs);
      view.without = view.without.with(nameHash, Arrays.copyOfRange(name, at, at + length), left);
      bytes += NEW_LABEL_BYTES + length + left.bytes();
    }
  }

  private synchronized List<FlowTally> startPeriod() {
    List<FlowTally> due = new ArrayList<>(stragglers);
    stragglers.clear();
    flows.stream().filter(flow -> flow.samples > 0).forEach(due::add);
    return due;
  }

  private synchronized boolean tidy(Set<FlowTally> heavy, long nowMillis, boolean periodGoesOn) {
    // What was left out for want of memory, or is let go below, has to be entered again.
    if (!periodGoesOn || lossy || fill() >= 0.5) {
      period = period + 1;
      periodBeganMillis = nowMillis;
      periodBytes = 0;
    }
    retire(flow -> flow.samples == 0 && nowMillis - flow.activeMillis > IDLE_MILLIS);
    if (fill() >= 0.5) {
      retire(flow -> !heavy.contains(flow));
    }
    if (fill() >= 0.5) {
      retire(flow -> true);
    }
    if (knocked) {
      Arrays.fill(knocks, (short) 0);
    }
    boolean complete = !lossy;
    knocked = false;
    lossy = false;
    return complete;
  }

  private void retire(Predicate<FlowTally> unwanted) {
    bytes = 0;
    for (FlowTally flow : flows) {
      flow.retired = flow.key != rest.key && unwanted.test(flow);
      if (!flow.retired) {
        bytes += flow.bytes();
      } else if (flow.samples > 0) {
        stragglers.add(flow);
      }
    }
    if (flows.removeIf(FlowTally::isRetired)) {
      index.reset(flows);
    }
  }

  private FlowTally add(FlowTally tally) {
    index.add(tally);
    flows.add(tally);
    bytes += tally.bytes();
    return tally;
  }

  private boolean mayGrow() {
    lossy |= bytes >= budgetBytes;
    return bytes < budgetBytes;
  }

  private double fill() {
    return Math.max((double) flows.size() / MAX_FLOWS, (double) bytes / budgetBytes);
  }
}
