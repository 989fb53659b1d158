package dev.weir.aggregator.state;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.disk.FakeDisk;
import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.engine.EngineOptions;
import dev.weir.aggregator.engine.MemoryColdStore;
import dev.weir.aggregator.engine.ShardedEngine;
import dev.weir.aggregator.engine.rig.EngineRig;
import dev.weir.aggregator.engine.rig.Shares;
import dev.weir.aggregator.engine.rig.StrictStore;
import dev.weir.aggregator.engine.rig.Text;
import dev.weir.aggregator.flush.Flush;
import dev.weir.aggregator.flush.Sink;
import dev.weir.aggregator.log.RecordLog;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.Frame;
import dev.weir.common.frame.ShareReader;
import dev.weir.common.limits.SeriesLimits;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.time.FakeClock;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class StateMachineTest {
  private final StrictStore store = new StrictStore();
  private final Drops drops = new Drops(new FakeClock(Text.EPOCH_MILLIS));
  private final Engine engine =
      new ShardedEngine(EngineRig.options(1, 1000), new MemoryColdStore(), drops);
  private long position;

  @Test
  void overflowFromALongSpoolIsAllCounted() throws IOException {
    var state = new StateMachine(engine, new StoreSink(), spool());
    long any = SeriesLimits.UNLIMITED;
    apply(state, "0s", Commands.start(1));
    apply(state, "0s", Commands.ring(List.of("only"), 0));
    apply(state, "0s", Commands.limits(new SeriesLimits(0, any, List.of(), List.of(), any)));
    apply(state, "0s", Commands.begin(SlotSet.ALL, Text.EPOCH_MILLIS));
    // More than the outbox holds at once.
    byte[] frame =
        frameOf(Map.of("timer", "1 ".repeat(10_000).strip()), "aggregate=count_samples zero=off");
    for (int i = 0; i < 120; i++) {
      apply(state, "1s", frame);
    }
    apply(state, "2s", Commands.caughtUp());
    apply(state, "11s", Commands.closeWindows());
    assertThat(store.lines()).isEqualTo(Map.of("x{weir_overflow=true}", "10s=1200000"));
  }

  /** A total that came out lower in the replay would read as a reset, and so as a spike. */
  @Test
  void aLogIsReplayedByTheRulesAndSettingsThatItHas() throws IOException {
    var first = started(engine);
    apply(first, "1s", frameOf(Map.of("total", "1000", "stamp", "1s"), "zero=off"));
    apply(first, "2s", frameOf(Map.of("total", "999", "stamp", "2s"), "zero=off"));
    apply(first, "3s", Commands.settings(first.settings()));
    var checkpoint = new ByteArrayOutputStream();
    first.save(checkpoint);
    var hasty =
        new ShardedEngine(EngineOptions.of(1, Duration.ofSeconds(1)), new MemoryColdStore(), drops);
    var second = new StateMachine(hasty, new StoreSink(), spool());

    second.load(new ByteArrayInputStream(checkpoint.toByteArray()));
    apply(second, "4s", frameOf(Map.of("total", "998", "stamp", "4s"), "zero=off"));
    apply(second, "11s", Commands.closeWindows());
    apply(second, "21s", Commands.closeWindows());
    apply(second, "22s", Commands.settings(second.settings()));
    apply(second, "31s", Commands.closeWindows());

    assertThat(store.lines()).isEqualTo(Map.of("x", "10s=999 20s=999 30s=stale"));
  }

  /** A late copy of a frame may find the slots begun anew by one that never saw the request. */
  @Test
  void aHintLeavesOutWhatWasCountedHere() throws IOException {
    var state = started(engine);
    SlotSet half = SlotSet.ownedBy(0, 2);
    apply(state, "1s", frameOfRequests(1, 7));
    apply(state, "1s", frameOfRequests(2, 8));
    byte[] late = frameOfRequests(1, 0, 7, 8, 9);
    int header = 1 + Long.BYTES;
    var frame = new Frame();
    frame.read(new ByteReader(late, header, late.length - header));
    var message = new ByteWriter();

    state.packHint(frame, SlotSet.ALL, message);

    List<Map.Entry<Long, SlotSet>> sent = new ArrayList<>();
    for (var in = new ByteReader(message.toArray()); in.remaining() > 0; ) {
      frame.read(in);
      for (int at = frame.firstShare(); at < frame.end(); at = frame.shareAfter(at)) {
        sent.add(Map.entry(ShareReader.requestId(frame.bytes(), at), frame.slots()));
      }
    }
    assertThat(sent)
        .containsExactly(
            Map.entry(0L, SlotSet.ALL),
            Map.entry(8L, SlotSet.ALL.minus(half)),
            Map.entry(9L, SlotSet.ALL));
  }

  private static byte[] frameOfRequests(int ringSize, long... requestIds) {
    var record = new ByteWriter();
    Commands.header(RecordKind.FRAME, record);
    int at = Frame.begin(ringSize, 0, record);
    for (long id : requestIds) {
      byte[] share = new Shares().of(Map.of("timer", "1"), "zero=off", Text.time("1s"));
      Bytes.setLong(share, Integer.BYTES, id);
      record.put(share);
    }
    Frame.finish(at, record);
    return record.toArray();
  }

  private StateMachine started(Engine of) throws IOException {
    var state = new StateMachine(of, new StoreSink(), spool());
    apply(state, "0s", Commands.start(1));
    apply(state, "0s", Commands.ring(List.of("only"), 0));
    apply(state, "0s", Commands.begin(SlotSet.ALL, Text.EPOCH_MILLIS));
    apply(state, "0s", Commands.caughtUp());
    return state;
  }

  private Spool spool() throws IOException {
    return new Spool(RecordLog.open(new FakeDisk(), 1 << 20), drops);
  }

  private static byte[] frameOf(Map<String, String> row, String rule) {
    var record = new ByteWriter();
    Commands.header(RecordKind.FRAME, record);
    int at = Frame.begin(1, 0, record);
    record.put(new Shares().of(row, rule, Text.time("1s")));
    Frame.finish(at, record);
    return record.toArray();
  }

  private void apply(StateMachine state, String time, byte[] record) throws IOException {
    Bytes.setLong(record, 1, Text.time(time));
    position += record.length;
    state.apply(record, 0, record.length, position);
    state.finish();
  }

  private final class StoreSink implements Sink {
    @Override
    public Flush begin(long flushId) {
      return store;
    }

    @Override
    public long lastFlushId() {
      return 0;
    }

    @Override
    public Set<String> undelivered(long flushId) {
      return Set.of();
    }

    @Override
    public void holdBack(Map<String, Long> firstFlushIdByLane) {}
  }
}
