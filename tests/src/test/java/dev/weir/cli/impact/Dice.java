package dev.weir.cli.impact;

import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Seeded choices. */
final class Dice {
  private final Random random;

  Dice(long seed) {
    random = new Random(seed * 0x9E3779B97F4A7C15L);
  }

  int below(int bound) {
    return random.nextInt(bound);
  }

  boolean oneIn(int count) {
    return below(count) == 0;
  }

  String pick(String... choices) {
    return choices[below(choices.length)];
  }

  /** Each with a chance of one in so many, with commas between. */
  String some(int count, String... choices) {
    return Stream.of(choices).filter(choice -> oneIn(count)).collect(Collectors.joining(", "));
  }
}
