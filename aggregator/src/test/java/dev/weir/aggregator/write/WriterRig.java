package dev.weir.aggregator.write;

import dev.weir.aggregator.disk.FakeDisk;
import dev.weir.aggregator.flush.Flush;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.aggregator.write.send.Destination;
import dev.weir.aggregator.write.send.DestinationStats;
import dev.weir.common.drop.Drops;
import dev.weir.common.time.FakeClock;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** A writer between a fake disk and a fake store, on a fake clock. */
final class WriterRig {
  /** Two samples a request, so that small flushes have several. */
  static final Destination MAIN = new Destination("main", false, 2, 1 << 30, 4);

  final FakeDisk disk = new FakeDisk();
  final FakeClock clock = new FakeClock(1_000_000);
  final Drops drops = new Drops(clock);
  final StrictStore store = new StrictStore();
  final StrictStore spare = new StrictStore();
  RemoteWriter writer;

  /** Starts a new process, which never hears of the old one's requests. */
  WriterRig start(Destination... destinations) throws IOException {
    store.open.clear();
    writer =
        RemoteWriter.open(
            disk,
            List.of(destinations),
            each -> each.name().equals("main") ? store : spare,
            clock,
            drops,
            1);
    writer.holdBack(Map.of());
    return this;
  }

  /** Each series, written {@code tenant/name}, gets a sample whose time is the flush's id. */
  Flush write(long flushId, String... series) {
    Flush flush = writer.begin(flushId);
    SeriesWriter out = flush.writer();
    for (String each : series) {
      String[] parts = each.split("/");
      Series.open(out, Series.counter(parts[0], parts[1])).sample(flushId, 1);
    }
    return flush;
  }

  void flush(long flushId, String... series) throws IOException {
    write(flushId, series).commit();
  }

  /** Steps until idle, leaving requests unanswered. */
  void step() {
    int work;
    do {
      work = writer.doWork();
    } while (work > 0);
  }

  /** Steps and answers, newest request first, until nothing more happens at this instant. */
  void settle() {
    for (step(); !store.open.isEmpty() || !spare.open.isEmpty(); step()) {
      StrictStore next = store.open.isEmpty() ? spare : store;
      next.answer(next.open.size() - 1);
    }
  }

  void runFor(long millis) {
    settle();
    for (long passed = 0; passed < millis; passed += 50) {
      clock.advance(50);
      settle();
    }
  }

  DestinationStats stats() {
    return writer.stats().get(0);
  }

  FakeDisk queue() {
    return disk.directory("queues").directory("main");
  }
}
