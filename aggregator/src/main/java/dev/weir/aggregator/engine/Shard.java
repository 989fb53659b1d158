package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.history.RowTable;
import dev.weir.aggregator.engine.history.SlotHistory;
import dev.weir.aggregator.engine.output.Output;
import dev.weir.aggregator.engine.output.OutputTable;
import dev.weir.aggregator.engine.rollup.Closing;
import dev.weir.aggregator.flush.SeriesWriter;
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

  private final Closing closing;
  private final long staleAfterMillis;
  private final long forgetAfterMillis;
  private long nextCloseMillis = Long.MAX_VALUE;
  private long liveOutputs;
  private long gaugeSeries;

  Shard(EngineOptions options) {
    closing = new Closing(options.gaugeHold().toMillis());
    staleAfterMillis = options.staleAfter().toMillis();
    forgetAfterMillis = options.forgetAfter().toMillis();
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

  void addGaugeSeries() {
    gaugeSeries++;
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
    nextCloseMillis = Math.min(nextCloseMillis, output.dueMillis());
  }

  void closeWindows(long nowMillis, SlotSet slots, SeriesWriter writer) {
    closing.writeTo(writer);
    nextCloseMillis = Long.MAX_VALUE;
    for (int i = 0; i < outputs.size(); i++) {
      Output output = outputs.get(i);
      long dueMillis = output.dueMillis();
      if (dueMillis > nowMillis) {
        nextCloseMillis = Math.min(nextCloseMillis, dueMillis);
      } else if (slots.contains(output.slot())) {
        discount(output);
        output.close(nowMillis, staleAfterMillis, closing);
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
      if (output.isSpent(nowMillis, staleAfterMillis, forgetAfterMillis)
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
        rows.remove(row);
      }
    }
    rows.compact();
    remove(dropped);
    if (liveOutputs == 0) {
      nextCloseMillis = Long.MAX_VALUE;
    }
  }

  private void remove(BitSet numbers) {
    if (!numbers.isEmpty()) {
      numbers.stream().mapToObj(outputs::get).forEach(this::discount);
      rows.renumberOutputs(outputs.retain(output -> !numbers.get(output.number())));
    }
  }
}
