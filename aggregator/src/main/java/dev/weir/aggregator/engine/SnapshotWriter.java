package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.history.RowTable;
import dev.weir.aggregator.engine.output.Metric;
import dev.weir.aggregator.engine.output.Output;
import dev.weir.aggregator.engine.output.OutputTable;
import dev.weir.aggregator.engine.rollup.Plan;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.ring.SlotSet;
import java.io.IOException;
import java.io.OutputStream;
import java.util.IdentityHashMap;

/** Writes one {@link Snapshot}. */
final class SnapshotWriter {
  private static final int BLOCK_BYTES = 64 << 10;
  private static final int LEFT_OUT = -1;

  private final EngineState state;
  private final SlotSet slots;
  private final OutputStream out;
  private final ByteWriter block = new ByteWriter();
  private final IdentityHashMap<Metric, Integer> metrics = new IdentityHashMap<>();
  private final IdentityHashMap<Plan, Integer> plans = new IdentityHashMap<>();
  private int outputCount;

  SnapshotWriter(EngineState state, SlotSet slots, OutputStream out) {
    this.state = state;
    this.slots = slots;
    this.out = out;
  }

  /** One for a peer has the cold rows. */
  void write(boolean forPeer) throws IOException {
    state.labels.forgetFirstUsers();
    block.putInt(Snapshot.MAGIC);
    block.putInt(forPeer ? Snapshot.FIRST_VERSION : Snapshot.VERSION);
    out.write(block.array(), 0, block.size());
    startBlock();
    block.putByte(Snapshot.HISTORY);
    block.putLong(state.nowMillis);
    state.history.save(slots, block);
    state.senders.save(block);
    for (Shard shard : state.shards) {
      writeRows(shard.rows, writeOutputs(shard.outputs, !forPeer));
    }
    if (forPeer) {
      writeColdEntries();
    }
    startRecord(Snapshot.END);
    if (state.history.anyTakenOver(slots)) {
      block.putByte(Snapshot.TAKEOVERS);
      state.history.saveTakeovers(slots, block);
    }
    finishBlock();
  }

  /** Returns each output's number in the snapshot. */
  private int[] writeOutputs(OutputTable outputs, boolean compact) throws IOException {
    int[] numbers = new int[outputs.size()];
    for (int i = 0; i < numbers.length; i++) {
      Output output = outputs.get(i);
      numbers[i] = slots.contains(output.slot()) ? outputCount++ : LEFT_OUT;
      if (numbers[i] != LEFT_OUT) {
        int metric = numberOf(output.metric());
        int plan = numberOf(output.plan());
        startRecord(compact ? Snapshot.COMPACT_OUTPUT : Snapshot.OUTPUT);
        block.putVarint(metric);
        block.putVarint(plan);
        if (compact) {
          output.saveCompactly(numbers[i], block);
        } else {
          output.save(block);
        }
      }
    }
    return numbers;
  }

  private void writeRows(RowTable rows, int[] outputNumbers) throws IOException {
    for (int row = 0; row < rows.size(); row++) {
      int output = outputNumbers[rows.output(row)];
      if (output != LEFT_OUT) {
        startRecord(Snapshot.ROW);
        block.putInt(output);
        block.putLong(rows.key(row));
        rows.save(row, block);
      }
    }
  }

  private void writeColdEntries() throws IOException {
    ColdRows coldRows = new ColdRows(state);
    state.cold.forEach(
        (key, value, offset, length) -> {
          if (coldRows.belongsTo(slots, key, value, offset, length)) {
            startRecord(Snapshot.COLD_ENTRY);
            block.putLong(key);
            block.putSized(value, offset, length);
          }
        });
  }

  private int numberOf(Metric metric) throws IOException {
    Integer known = metrics.get(metric);
    if (known != null) {
      return known;
    }
    startRecord(Snapshot.METRIC);
    metric.save(block);
    metrics.put(metric, metrics.size());
    return metrics.size() - 1;
  }

  private int numberOf(Plan plan) throws IOException {
    Integer known = plans.get(plan);
    if (known != null) {
      return known;
    }
    startRecord(Snapshot.PLAN);
    block.putSized(plan.recipe().encode());
    plans.put(plan, plans.size());
    return plans.size() - 1;
  }

  private void startRecord(int code) throws IOException {
    if (block.size() >= BLOCK_BYTES) {
      finishBlock();
      startBlock();
    }
    block.putByte(code);
  }

  private void startBlock() {
    block.clear();
    block.putInt(0);
  }

  private void finishBlock() throws IOException {
    Bytes.setInt(block.array(), 0, block.size() - Integer.BYTES);
    out.write(block.array(), 0, block.size());
  }
}
