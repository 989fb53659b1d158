package dev.weir.cli.simulation;

import dev.weir.common.time.FakeClock;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Random;

/** Fake time, and the one source of chance. */
final class World {
  private record Event(long atMillis, long order, Runnable action) {}

  final FakeClock clock = new FakeClock(1_800_000_000_000L);
  final Random random;
  final List<String> history = new ArrayList<>();
  private final long startMillis = clock.millis();
  private final PriorityQueue<Event> events =
      new PriorityQueue<>(
          Comparator.comparingLong(Event::atMillis).thenComparingLong(Event::order));
  private long scheduled;

  World(long seed) {
    // Neighbouring seeds would otherwise start with similar numbers.
    random = new Random(new Random(seed).nextLong() * 0x9e3779b97f4a7c15L);
  }

  void after(long millis, Runnable action) {
    events.add(new Event(clock.millis() + millis, scheduled++, action));
  }

  void run(long millis) {
    long until = clock.millis() + millis;
    while (!events.isEmpty() && events.peek().atMillis() <= until) {
      Event event = events.poll();
      clock.set(event.atMillis());
      event.action().run();
    }
    clock.set(until);
  }

  boolean chance(double probability) {
    return random.nextDouble() < probability;
  }

  int between(int low, int high) {
    return low + random.nextInt(high - low + 1);
  }

  <T> T oneOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  void note(String what) {
    history.add("%7.2fs %s".formatted((clock.millis() - startMillis) / 1000.0, what));
  }
}
