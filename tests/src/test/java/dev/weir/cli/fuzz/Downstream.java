package dev.weir.cli.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.engine.EngineOptions;
import dev.weir.aggregator.engine.MemoryColdStore;
import dev.weir.aggregator.engine.ShardedEngine;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.Op;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.frame.ShareReader;
import dev.weir.common.ring.Ring;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.time.FakeClock;
import dev.weir.router.forward.Forwarder;
import dev.weir.router.route.Routing;
import java.time.Duration;
import java.util.List;

/**
 * All that lies behind a parser: the real rules and the real engine. What a parser accepts must be
 * a readable share, must fold, and must come out as series that a store would take.
 */
final class Downstream implements Forwarder {
  static final long START_MILLIS = 1_800_000_000_000L;

  private static final String RULES =
      """
      interval: 10s
      rules:
        - {match: "k:raw*", action: raw}
        - {match: "k:pass*", action: pass}
        - {match: "k:drop*", action: drop}
        - {match: "k:stat*", by: [k, __g1__], aggregate: [p50, max, count]}
      """;
  private static final Ring RING = new Ring(List.of("a:1", "b:1"));
  private static final int INPUTS_PER_ENGINE = 100;

  final FakeClock clock = new FakeClock(START_MILLIS);
  final Drops drops = new Drops(clock);
  final Routing routing;
  private final Drops engineDrops = new Drops(clock);
  private final ShareReader reader = new ShareReader();
  private Engine engine = newEngine();
  private int inputs;

  /** The settings are YAML, and join a few rules that the label {@code k} chooses from. */
  Downstream(String settings) {
    routing = new Routing(ConfigLoader.parse(RULES + settings), clock, drops);
  }

  @Override
  public Ring ring() {
    return RING;
  }

  @Override
  public void forward(RequestWriter request, Outcome outcome) {
    fold(request);
    outcome.accepted();
  }

  void fold(RequestWriter request) {
    for (int owner = 0; owner < RING.size(); owner++) {
      ByteWriter share = new ByteWriter();
      request.writeShare(owner, clock.millis(), share);
      reader.wrap(share.array(), 0);
      for (int op = reader.next(); op != Op.END; op = reader.next()) {
        if (op != Op.SENDER && op != Op.FAMILY) {
          assertThat(RING.owner(reader.slot())).isEqualTo(owner);
        }
      }
      engine.fold(share.array(), 0, SlotSet.ALL, clock.millis());
      engine.drain();
    }
    assertThat(engineDrops.lastExample(DropReason.MALFORMED)).isNull();
  }

  /** Lets time pass. The engine is replaced now and then, so that memory stays level. */
  void endInput() {
    clock.advance(1000);
    if (engine.nextCloseMillis() <= clock.millis()) {
      engine.closeWindows(clock.millis(), SlotSet.ALL, new StorableFlush());
    }
    if (++inputs % INPUTS_PER_ENGINE == 0) {
      engine.close();
      engine = newEngine();
    }
  }

  private Engine newEngine() {
    EngineOptions options = EngineOptions.of(1, Duration.ofSeconds(30));
    Engine fresh = new ShardedEngine(options, new MemoryColdStore(), engineDrops);
    fresh.begin(SlotSet.ALL, clock.millis());
    return fresh;
  }
}
