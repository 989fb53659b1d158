package dev.weir.cli.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.disk.FakeDisk;
import dev.weir.aggregator.log.RecordLog;
import dev.weir.aggregator.state.Departure;
import dev.weir.aggregator.state.Spool;
import dev.weir.aggregator.state.StateMachine;
import dev.weir.aggregator.write.rollups.RollupSink;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.ring.SlotSet;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

public class HandoverFuzzTest {
  private static final SlotSet SLOTS = SlotSet.ownedBy(0, 2);

  @Test
  void noHandoverKeepsItsReceiverDown() throws Exception {
    byte[] seed = handover();
    FuzzedAggregator receiver = new FuzzedAggregator(FuzzedAggregator.WITH_A_PEER).start();
    receiver.receive(seed);
    assertThat(receiver.engine.stats().outputs()).as("the seed is taken").isPositive();

    Jazzer.fuzzAggregator(getClass(), List.of(ClusterSeeds.shrink(seed)));
  }

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    FuzzedAggregator receiver = new FuzzedAggregator(FuzzedAggregator.WITH_A_PEER).start();
    // Well-formed state can still be nonsense, and that is left to the last resort.
    try {
      receiver.receive(ClusterSeeds.expand(input));
      receiver.runAWhile();
    } catch (RuntimeException fault) {
      receiver.assertComesUp();
      return;
    }
    receiver.assertWell();
    receiver.assertComesUp();
  }

  private static byte[] handover() throws Exception {
    FuzzedAggregator sender = ClusterSeeds.loaded();
    var spool = new Spool(RecordLog.open(new FakeDisk(), 1 << 20), sender.drops);
    var state =
        new StateMachine(
            sender.engine,
            new RollupSink(sender.clock, sender.drops, 1, Duration.ofMinutes(1)),
            spool);
    ByteWriter message = new ByteWriter();
    MessageKind.HANDOVER.begin(message);
    state.pack(new Departure(1, SLOTS, 0, "a:1"), List.of(), message);
    return message.toArray();
  }
}
