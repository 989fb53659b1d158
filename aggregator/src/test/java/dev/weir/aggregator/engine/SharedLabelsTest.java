package dev.weir.aggregator.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.rig.EngineRig;
import dev.weir.aggregator.engine.rig.Shares;
import dev.weir.aggregator.engine.rig.Text;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.drop.Drops;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.time.FakeClock;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SharedLabelsTest {
  private static final String LONG = "v".repeat(10_000);
  private static final long NOW = Text.time("1s");

  private final Engine engine =
      new ShardedEngine(
          EngineRig.options(3, 1_000),
          new MemoryColdStore(),
          new Drops(new FakeClock(0)),
          Runnable::run);

  private void pass(String tenant, String series) {
    var row = Map.of("tenant", tenant, "series", series, "gauge", "1");
    engine.fold(new Shares().of(row, "aggregate=pass", NOW), 0, SlotSet.ALL, NOW);
    engine.drain();
  }

  private void passTenMetrics(String tenant) {
    for (int n = 0; n < 10; n++) {
      pass(tenant, "m%d{path=%s}".formatted(n, LONG));
    }
  }

  private long memory() {
    engine.drain();
    return engine.limitReport().memoryBytes();
  }

  @Test
  void eachOutputKeepsItsOwnNameWhereverThatSorts() {
    var rig = new EngineRig("aggregate=pass");
    rig.play(
        """
        clock | series           | gauge
        1s    | a{Zone=1,user=u} | 1
        1s    | b{Zone=1,user=u} | 2
        1s    | b{Zone=1}        | 3
        1s    | c{Zone=1}        | 4
        1s    | a                | 5
        1s    | c                | 6
        7s
        """);

    rig.expectOutput(
        """
        a{Zone=1,user=u} | 1s=1
        b{Zone=1,user=u} | 1s=2
        b{Zone=1}        | 1s=3
        c{Zone=1}        | 1s=4
        a                | 1s=5
        c                | 1s=6
        """);
  }

  @Test
  void labelsAreChargedOnceForEachTenantUntilTheirLastOutputGoes() {
    passTenMetrics("one");
    assertThat(memory()).isBetween(10_000L, 22_000L);
    long ofOne = memory();
    passTenMetrics("two");
    assertThat(memory()).isEqualTo(2 * ofOne);

    engine.drop(SlotSet.where(slot -> slot % 2 == 0));
    assertThat(memory()).isBetween(20_000L, 2 * ofOne - 1);
    engine.drop(SlotSet.ALL);
    assertThat(memory()).isZero();
    passTenMetrics("one");
    assertThat(memory()).isEqualTo(ofOne);
  }

  @Test
  void aCheckpointHasThemOnceAndAHandoverIsInTheFirstFormatAndSizedForIt() {
    passTenMetrics("");
    byte[] handover = EngineRig.save(engine, SlotSet.ALL, true);
    byte[] checkpoint = EngineRig.save(engine, SlotSet.ALL, false);

    assertThat(handover.length - checkpoint.length).isGreaterThan(9 * LONG.length());
    assertThat(Bytes.getInt(handover, Integer.BYTES)).isOne();
    assertThat(engine.unsharedBytes()).isGreaterThan(10L * LONG.length());
  }

  @Test
  void aLogOfTheFirstReleaseIsChargedAsThatDid() {
    passTenMetrics("");
    long present = memory();

    engine.configure(EngineRig.options(3, 1_000), 1);
    int labels = 4 + "__name__m0".length() + 4 + "path".length() + LONG.length();
    int account = 800 + "m0".length();
    assertThat(memory()).isEqualTo(10L * (136 + labels + 800 + account));

    engine.configure(EngineRig.options(3, 1_000), Engine.ARITHMETIC);
    assertThat(memory()).isEqualTo(present);
  }
}
