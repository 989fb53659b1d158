package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.limit.Account;
import dev.weir.aggregator.engine.output.Metric;
import dev.weir.aggregator.engine.output.Output;
import dev.weir.aggregator.engine.rollup.Plan;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.bytes.internal.UnreadableException;
import dev.weir.common.frame.Recipe;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;

/** Adds one {@link Snapshot} to the engine's state. */
final class SnapshotReader {
  private final EngineState state;
  private final InputStream in;
  private final List<Metric> metrics = new ArrayList<>();
  private final List<Plan> plans = new ArrayList<>();
  private final List<Output> outputs = new ArrayList<>();

  SnapshotReader(EngineState state, InputStream in) {
    this.state = state;
    this.in = in;
  }

  void read() throws IOException {
    try {
      if (readInt() != Snapshot.MAGIC) {
        throw new MalformedException("this is not an aggregator's saved state");
      }
      int version = readInt();
      if (version < Snapshot.FIRST_VERSION || version > Snapshot.VERSION) {
        throw new UnreadableException(
            "the state was saved in format "
                + version
                + "; this Weir reads up to "
                + Snapshot.VERSION);
      }
      boolean more = true;
      while (more) {
        more = readBlock(new ByteReader(readBytes(readInt())));
      }
    } catch (MalformedException | IndexOutOfBoundsException | IllegalArgumentException e) {
      throw new UnreadableException("the saved state is damaged: " + e.getMessage(), e);
    }
  }

  /** Returns false after the last. */
  private boolean readBlock(ByteReader block) throws IOException {
    boolean more = true;
    while (block.remaining() > 0) {
      int code = block.getByte();
      switch (code) {
        case Snapshot.END -> more = false;
        case Snapshot.HISTORY -> readHistory(block);
        case Snapshot.TAKEOVERS -> state.history.loadTakeovers(block);
        case Snapshot.METRIC -> metrics.add(Metric.load(block));
        case Snapshot.PLAN -> readPlan(block.getSized());
        case Snapshot.OUTPUT -> readOutput(block, false);
        case Snapshot.COMPACT_OUTPUT -> readOutput(block, true);
        case Snapshot.ROW -> readRow(block);
        case Snapshot.COLD_ENTRY -> readColdEntry(block);
        default -> throw new MalformedException("unknown record " + code);
      }
    }
    return more;
  }

  private void readHistory(ByteReader block) {
    state.nowMillis = Math.max(state.nowMillis, block.getLong());
    state.history.load(block);
    state.senders.load(block);
  }

  private void readPlan(byte[] recipe) {
    plans.add(new Plan(Recipe.decode(recipe, 0, recipe.length)));
  }

  private void readOutput(ByteReader block, boolean compact) {
    Metric metric = metrics.get((int) block.getVarint());
    Plan plan = plans.get((int) block.getVarint());
    Account account = state.accounts.of(metric.info().tenant(), metric.info().family());
    int like = compact ? (int) block.getVarint() : 0;
    Output output =
        like == 0
            ? Output.load(block, metric, plan, account)
            : outputs.get(like - 1).loadLike(block, metric, plan, account);
    Shard shard = state.shardOf(output.slot());
    shard.add(output);
    shard.count(output);
    outputs.add(output);
  }

  private void readRow(ByteReader block) {
    Output output = outputs.get(block.getInt());
    state.shardOf(output.slot()).loadRow(block.getLong(), output, block);
  }

  private void readColdEntry(ByteReader block) throws IOException {
    long key = block.getLong();
    int length = block.getLength();
    state.cold.put(key, block.array(), block.skip(length), length, state.nowMillis);
  }

  private int readInt() throws IOException {
    return Bytes.getInt(readBytes(Integer.BYTES), 0);
  }

  private byte[] readBytes(int length) throws IOException {
    byte[] bytes = in.readNBytes(length);
    if (bytes.length < length) {
      throw new MalformedException("it is cut short");
    }
    return bytes;
  }
}
