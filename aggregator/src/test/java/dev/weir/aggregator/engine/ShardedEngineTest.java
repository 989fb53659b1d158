package dev.weir.aggregator.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.aggregator.engine.rig.EngineRig;
import dev.weir.aggregator.engine.rig.Fleet;
import dev.weir.aggregator.engine.rig.Shares;
import dev.weir.aggregator.engine.rig.StrictStore;
import dev.weir.aggregator.engine.rig.Text;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.SampleType;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.time.FakeClock;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ShardedEngineTest {
  private final Drops drops = new Drops(new FakeClock(0));
  private final MemoryColdStore cold = new MemoryColdStore();
  private final StrictStore store = new StrictStore();
  private final Fleet fleet = new Fleet(Shares.recipe(SampleType.CUMULATIVE_COUNTER, ""), 500);

  @ParameterizedTest
  @CsvSource({"1, 1000000, 80", "4, 1000000, 80", "1, 15000, 60", "4, 15000, 60"})
  void realThreadsGiveTheSameTotalsAlsoAtTheLimit(int shards, long limit, String total) {
    try (var engine = new ShardedEngine(EngineRig.options(shards, limit), cold, drops)) {
      fold(engine, fleet.share(0, 40, Text.time("2s"), 1), "2s");
      fold(engine, fleet.share(0, 40, Text.time("3s"), 2), "3s");
      engine.closeWindows(Text.time("21s"), SlotSet.ALL, store);

      assertThat(store.lines()).hasSize(500);
      assertThat(store.lines().values()).containsOnly("10s=0 20s=" + total);
      assertThat(engine.stats())
          .isEqualTo(new Engine.Stats(Math.min(limit, 20_000), 500, 40, 40_000, 0, 0));
    }
  }

  @Test
  void rowsLeaveMemoryOnlyWhenIdleAndCoveredAndThenNothingIsLeft() {
    Engine engine = engine(2, cold);
    int emptyBytes = EngineRig.save(engine, SlotSet.ALL, false).length;
    fold(engine, fleet.share(0, 5, Text.time("2s"), 1), "2s");
    engine.closeWindows(Text.time("30s"), SlotSet.ALL, store);

    engine.evict(Text.time("30s"), Text.time("30s"), SlotSet.ALL);
    engine.evict(Text.time("1m"), Text.time("2s"), SlotSet.ALL);
    engine.evict(Text.time("1m"), Text.time("1m"), SlotSet.NONE);
    assertThat(engine.stats().inputSeries()).isEqualTo(2500);

    engine.closeWindows(Text.time("1m"), SlotSet.ALL, store);
    engine.evict(Text.time("5m"), Text.time("5m"), SlotSet.ALL);
    assertThat(cold.size()).isEqualTo(2500);
    assertThat(engine.stats()).isEqualTo(new Engine.Stats(0, 0, 0, 2500, 0, 0));
    // All that remains of an output is the time of its marker, in its slot.
    assertThat(EngineRig.save(engine, SlotSet.ALL, false)).hasSizeLessThan(emptyBytes + 500 * 12);
  }

  @Test
  void rowsStayWhereTheColdStoreFails() {
    int[] puts = {0};
    ColdStore failing =
        (ColdStore)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {ColdStore.class},
                (proxy, method, arguments) -> {
                  if (method.getName().equals("put") && ++puts[0] > 100) {
                    throw new IOException("no space left on device");
                  }
                  return method.invoke(cold, arguments);
                });
    Engine engine = engine(1, failing);
    fold(engine, fleet.share(0, 1, Text.time("2s"), 5), "2s");

    engine.evict(Text.time("1m"), Text.time("1m"), SlotSet.ALL);
    assertThat(engine.stats().inputSeries()).isEqualTo(400);
    fold(engine, fleet.share(0, 1, Text.time("15s"), 7), "1m");
    engine.closeWindows(Text.time("1m"), SlotSet.ALL, store);

    assertThat(store.lines().values()).containsOnly("10s=0 20s=7 30s=7 40s=7 50s=stale");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void aMalformedShareIsCountedOnceAndCostsNoOther(int shards) {
    Engine engine = engine(shards, cold);
    byte[] cut = fleet.share(0, 1, Text.time("2s"), 1);
    Bytes.setInt(cut, 0, cut.length - 1);

    engine.fold(cut, 0, SlotSet.ALL, Text.time("2s"));
    fold(engine, fleet.share(1, 1, Text.time("2s"), 1), "2s");

    assertThat(drops.total(DropReason.MALFORMED)).isEqualTo(1);
    assertThat(engine.stats().inputSeries()).isEqualTo(999);
  }

  @Test
  void outputsWithOneHashAreToldApartByTheirBytes() {
    Engine engine = engine(1, cold);
    var shares = new Shares();

    for (String zone : List.of("a", "b")) {
      Map<String, String> row = Map.of("series", "x{zone=" + zone + "}", "delta", "1");
      byte[] share = shares.of(row, "", Text.time("2s"));
      // A label set's two hashes come before its length and its 9 bytes.
      int labelsAt = new String(share, ISO_8859_1).indexOf("zone") - 2;
      Arrays.fill(share, labelsAt - 17, labelsAt - 1, (byte) 0);
      fold(engine, share, "2s");
    }
    engine.closeWindows(Text.time("21s"), SlotSet.ALL, store);

    assertThat(store.lines())
        .isEqualTo(Map.of("x{zone=a}", "10s=0 20s=1", "x{zone=b}", "10s=0 20s=1"));
  }

  @Test
  void stateThatIsForeignNewerOrCutShortIsRefusedInPlainWords() {
    byte[] saved = EngineRig.save(engine(1, cold), SlotSet.ALL, false);
    byte[] newer = saved.clone();
    Bytes.setInt(newer, 4, 99);

    assertThatThrownBy(() -> load(new byte[8])).hasMessageContaining("not an aggregator's");
    assertThatThrownBy(() -> load(newer)).hasMessageContaining("format 99");
    assertThatThrownBy(() -> load(Arrays.copyOf(saved, 100))).hasMessageContaining("cut short");
  }

  private void load(byte[] saved) throws IOException {
    engine(1, cold).load(new ByteArrayInputStream(saved));
  }

  private Engine engine(int shards, ColdStore coldStore) {
    return new ShardedEngine(EngineRig.options(shards, 1_000_000), coldStore, drops, Runnable::run);
  }

  private static void fold(Engine engine, byte[] share, String time) {
    engine.fold(share, 0, SlotSet.ALL, Text.time(time));
    engine.drain();
  }
}
