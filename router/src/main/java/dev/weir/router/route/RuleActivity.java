package dev.weir.router.route;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;

/** What one rule has matched since it was loaded as it now stands. Safe on any thread. */
final class RuleActivity {
  private static final int MAX_EXAMPLES = 20;
  private static final long ROUND_MILLIS = 10_000;

  private final LongAdder matchedSamples = new LongAdder();
  private final Deque<RuleReport.Example> examples = new ArrayDeque<>();
  private final AtomicInteger turnsLeft = new AtomicInteger();
  private volatile long nextRoundMillis = Long.MIN_VALUE;

  void matched(long samples) {
    matchedSamples.add(samples);
  }

  long matchedSamples() {
    return matchedSamples.sum();
  }

  /** Whether to make an example now. They allocate, so only a few are made in each round. */
  boolean takeTurn(long nowMillis) {
    if (nowMillis >= nextRoundMillis) {
      nextRoundMillis = nowMillis + ROUND_MILLIS;
      turnsLeft.set(MAX_EXAMPLES);
    }
    return turnsLeft.get() > 0 && turnsLeft.getAndDecrement() > 0;
  }

  synchronized void add(RuleReport.Example example) {
    examples.remove(example);
    examples.addLast(example);
    if (examples.size() > MAX_EXAMPLES) {
      examples.removeFirst();
    }
  }

  synchronized List<RuleReport.Example> examples() {
    return List.copyOf(examples);
  }
}
