package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.history.RowTable;
import dev.weir.aggregator.engine.history.SlotHistory;
import dev.weir.aggregator.engine.limit.Accounts;
import dev.weir.aggregator.engine.output.Output;
import dev.weir.aggregator.engine.output.OutputTable;
import dev.weir.aggregator.engine.rollup.Closing;
import dev.weir.aggregator.engine.shed.Silencer;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.drop.Drops;
import dev.weir.common.ring.SlotSet;
import java.util.BitSet;

/** The outputs and rows of some slots. One thread at a time works on it, so it has no locks. */
final class Shard {
  // How soon to look again at windows that are due in slots on their way elsewhere.
  private static final long RETRY_MILLIS = 1000;

  final RowTable rows = new RowTable();
  final OutputTable outputs = new OutputTable();
  long samples;
  long baselines;
  long lateSamples;

  /** False if no histogram here waits for more of its parts. */
  boolean mayHaveWaitingReports;

  private final EngineState state;
  private final Accounts accounts;
  private final Drops drops;
  private final Closing closing = new Closing(0);
  private long nextCloseMillis = Long.MAX_VALUE;
  private long liveOutputs;
  private long gaugeSeries;

  Shard(EngineState state) {
    this.state = state;
    this.accounts = state.accounts;
    this.drops = state.drops;
  }

  long inputSeries() {
    return rows.size() + gaugeSeries;
  }

  long liveOutputs() {
    return liveOutputs;
  }

  long nextCloseMillis() {
    return nextCloseMillis;
  }

  Output outputOf(int row) {
    return outputs.get(rows.output(row));
  }

  void add(Output output) {
    outputs.add(output);
    accounts.join(output.account());
    output.shareLabels(state.labels);
    output.settleAccount();
  }

  int addRow(long key, int start, Output output) {
    int row = rows.add(key, start, output.number());
    output.account().charge(rows.bytes(row));
    return row;
  }

  void loadRow(long key, Output output, ByteReader in) {
    output.account().charge(rows.bytes(rows.load(key, output.number(), in)));
    mayHaveWaitingReports = true;
  }

  void setPoint(int row, byte[] source, int offset, int length) {
    int before = rows.bytes(row);
    rows.setPoint(row, source, offset, length);
    outputOf(row).account().charge(rows.bytes(row) - before);
  }

  /** See {@link RowTable#remove}. */
  void removeRow(int row) {
    if (!rows.isRemoved(row)) {
      outputOf(row).account().charge(-rows.bytes(row));
      rows.remove(row);
    }
  }

  void addGaugeSeries(Output output) {
    gaugeSeries++;
    output.settleAccount();
  }

  /** Takes an output out of the shard's figures, before it changes. */
  void discount(Output output) {
    liveOutputs -= output.isLive() ? 1 : 0;
    gaugeSeries -= output.inputSeries();
  }

  /** Puts a new or changed output into the shard's figures and schedule. */
  void count(Output output) {
    liveOutputs += output.isLive() ? 1 : 0;
    gaugeSeries += output.inputSeries();
    output.settleAccount();
    nextCloseMillis = Math.min(nextCloseMillis, state.dueMillis(output));
  }

  /** Follows a change in when windows close. */
  void reschedule() {
    nextCloseMillis = Long.MAX_VALUE;
    outputs.forEach(output -> nextCloseMillis = Math.min(nextCloseMillis, state.dueMillis(output)));
  }

  void rewind(long nowMillis) {
    for (int row = 0; row < rows.size(); row++) {
      rows.see(row, Math.min(rows.seenMillis(row), nowMillis) / 1000);
    }
    outputs.forEach(
        output -> {
          discount(output);
          output.rewind(nowMillis);
          count(output);
        });
  }

  void closeWindows(long nowMillis, SlotSet slots, SeriesWriter writer) {

    nextCloseMillis = Long.MAX_VALUE;
    closing.gaugeHoldMillis(state.options.gaugeHold().toMillis());
    for (int i = 0; i < outputs.size(); i++) {
      Output output = outputs.get(i);
      long dueMillis = state.dueMillis(output);
      if (dueMillis > nowMillis) {
        nextCloseMillis = Math.min(nextCloseMillis, dueMillis);
      } else if (slots.contains(output.slot())) {
        discount(output);
        closing.writeTo(output.isShed() ? new Silencer(writer, output, drops) : writer);
        output.close(
            state.closingMillis(output.plan(), nowMillis),
            state.staleAfterMillis,
            closing,
            state.outage);
        output.inStore(output.isInStore() || !output.isShed());
        count(output);
      } else {
        nextCloseMillis = Math.min(nextCloseMillis, nowMillis + RETRY_MILLIS);
      }
    }
    closing.writeTo(null);
  }

  /** Forgets the outputs of these slots that have long ended and that no row names. */
  void forgetSpentOutputs(long nowMillis, SlotSet slots, SlotHistory history) {
    BitSet spent = new BitSet();
    for (int i = 0; i < outputs.size(); i++) {
      Output output = outputs.get(i);
      if (output.isSpent(nowMillis, state.staleAfterMillis, state.forgetAfterMillis)
          && slots.contains(output.slot())) {
        spent.set(i);
      }
    }
    for (int row = 0; row < rows.size() && !spent.isEmpty(); row++) {
      spent.clear(rows.output(row));
    }
    spent.stream()
        .mapToObj(outputs::get)
        .forEach(output -> history.written.raise(output.slot(), output.closedMillis()));
    remove(spent);
  }

  void drop(SlotSet slots) {
    BitSet dropped = new BitSet();
    for (int i = 0; i < outputs.size(); i++) {
      if (slots.contains(outputs.get(i).slot())) {
        dropped.set(i);
      }
    }
    for (int row = 0; row < rows.size(); row++) {
      if (dropped.get(rows.output(row))) {
        removeRow(row);
      }
    }
    rows.compact();
    remove(dropped);
    if (liveOutputs == 0) {
      nextCloseMillis = Long.MAX_VALUE;
    }
  }

  private void release(Output output) {
    discount(output);
    output.closeAccount();
    output.unshareLabels(state.labels);
    accounts.leave(output.account());
  }

  private void remove(BitSet numbers) {
    if (!numbers.isEmpty()) {
      numbers.stream().mapToObj(outputs::get).forEach(this::release);
      rows.renumberOutputs(outputs.retain(output -> !numbers.get(output.number())));
    }
  }
}
