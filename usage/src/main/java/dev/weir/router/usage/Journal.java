package dev.weir.router.usage;

import dev.weir.common.frame.SampleType;
import java.util.Arrays;

/**
 * One thread's way into the {@link UsageTable}. A request has a <i>line</i> for each flow, on which
 * its samples are counted; they reach the table only if the request is {@link #publish published}.
 */
public final class Journal {
  private static final int FIRST_LINES = 64;

  private final UsageTable table;
  private final PendingHashes pending;
  private final PendingOutputs outputs;
  private FlowTally[] flows = new FlowTally[FIRST_LINES];
  private long[] samples = new long[FIRST_LINES];
  private int[] widths = new int[FIRST_LINES];
  private int[] typeBits = new int[FIRST_LINES];
  private int lines;

  public Journal(UsageTable table) {
    this.table = table;
    pending = new PendingHashes(table);
    outputs = new PendingOutputs(pending);
  }

  /** Returns whether the request before was abandoned. */
  public boolean begin() {
    boolean abandoned = lines > 0;
    outputs.clear();
    pending.clear();
    lines = 0;
    return abandoned;
  }

  public int newLine(FlowTally flow) {
    if (lines == flows.length) {
      flows = Arrays.copyOf(flows, 2 * lines);
      samples = Arrays.copyOf(samples, 2 * lines);
      widths = Arrays.copyOf(widths, 2 * lines);
      typeBits = Arrays.copyOf(typeBits, 2 * lines);
    }
    flows[lines] = flow;
    samples[lines] = 0;
    widths[lines] = 1;
    typeBits[lines] = 0;
    return lines++;
  }

  public void sample(int line) {
    samples[line]++;
  }

  /** A point of this line is so many series in a store. */
  public void width(int line, int series) {
    widths[line] = Math.max(widths[line], series);
  }

  /** A series of this line was sent with this type. */
  public void type(int line, SampleType type) {
    typeBits[line] |= 1 << type.ordinal();
  }

  public void input(FlowTally flow, long seriesHash) {
    pending.add(flow, flow.inputs, seriesHash);
  }

  public void value(FlowTally flow, long nameHash, byte[] name, int at, int length, long hash) {
    int index = flow.values.indexOf(nameHash);
    if (index < 0 && flow.values.size() < LabelSketches.MAX_LABELS) {
      table.openValues(flow, nameHash, name, at, length);
      index = flow.values.indexOf(nameHash);
    }
    if (index >= 0) {
      pending.add(flow, flow.values.sketch(index), hash);
    }
  }

  public void output(ViewTally view, long identity, OutputLabels labels) {
    for (int i = 0; i < labels.size && view.without.size() < LabelSketches.MAX_LABELS; i++) {
      if (view.without.indexOf(labels.nameHashes[i], i) < 0) {
        outputs.handOn();
        pending.flush();
        table.openWithout(
            view, labels.nameHashes[i], labels.names[i], labels.offsets[i], labels.lengths[i]);
      }
    }
    outputs.add(view, identity, labels);
  }

  public void publish() {
    outputs.handOn();
    pending.flush();
    for (int line = 0; line < lines; line++) {
      table.count(flows[line], samples[line], widths[line], typeBits[line]);
    }
    // Or they would keep retired tallies in memory.
    Arrays.fill(flows, 0, lines, null);
    lines = 0;
  }
}
