package dev.weir.aggregator.write;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.disk.FakeDisk;
import dev.weir.aggregator.flush.Flush;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.aggregator.write.send.StoreResponse;
import java.io.IOException;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Crashes at any write, lost power, and requests that fail, overtake or go unanswered. */
class CrashTest {
  private static final int FLUSHES = 12;
  private static final int SERIES = 10;

  @Test
  void everySampleArrivesAndNoRequestIsOutOfOrder() throws IOException {
    for (int seed = 0; seed < 300; seed++) {
      assertThat(run(seed, 1).refusals).as("seed %d", seed).isZero();
    }
  }

  /** Here the store may refuse a resent batch, but only one that it already has. */
  @Test
  void everySampleArrivesWhenFlushesHoldSeveralWindows() throws IOException {
    for (int seed = 0; seed < 300; seed++) {
      run(seed, 3);
    }
  }

  private static StrictStore run(int seed, int windows) throws IOException {
    Random random = new Random(seed);
    WriterRig rig = new WriterRig();
    rig.store.gate = request -> random.nextInt(5) == 0 ? StoreResponse.of(503, "") : null;
    boolean finished = false;
    while (!finished) {
      rig.disk.crashAtChange(1 + random.nextInt(80 * windows));
      try {
        rig.start(WriterRig.MAIN);
        // As recovery does, from before the last flush that was committed.
        for (long id = Math.max(1, rig.writer.lastFlushId() - 1); id <= FLUSHES; id++) {
          flush(rig, id, windows);
          deliverSome(rig, random);
        }
        rig.disk.crashAtChange(0);
        finished = true;
      } catch (FakeDisk.Crash crash) {
        rig.store.open.stream()
            .filter(call -> random.nextBoolean())
            .forEach(call -> rig.store.append(call.request()));
        if (random.nextBoolean()) {
          rig.disk.losePower(random);
        }
      }
    }
    rig.store.gate = request -> null;
    rig.runFor(3_000);
    for (int i = 0; i < SERIES; i++) {
      assertThat(rig.store.times("t" + i % 2, "s" + i))
          .as("seed %d", seed)
          .isEqualTo(LongStream.range(windows, (FLUSHES + 1L) * windows).boxed().toList());
    }
    return rig.store;
  }

  private static void flush(WriterRig rig, long id, int windows) throws IOException {
    Flush flush = rig.writer.begin(id);
    SeriesWriter[] shards = {flush.writer(), flush.writer()};
    for (int window = 0; window < windows; window++) {
      for (int i = 0; i < SERIES; i++) {
        Series.open(shards[i < 8 ? 0 : 1], Series.counter("t" + i % 2, "s" + i))
            .sample(id * windows + window, 1);
      }
    }
    flush.commit();
  }

  private static void deliverSome(WriterRig rig, Random random) {
    for (int steps = random.nextInt(20); steps > 0; steps--) {
      rig.clock.advance(random.nextInt(200));
      rig.step();
      if (!rig.store.open.isEmpty()) {
        rig.store.answer(random.nextInt(rig.store.open.size()));
      }
    }
  }
}
