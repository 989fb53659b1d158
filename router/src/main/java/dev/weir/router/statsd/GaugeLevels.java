package dev.weir.router.statsd;

import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Where each gauge stands, for {@code +N} and {@code -N} to change. The least used are forgotten.
 */
final class GaugeLevels {
  private static final int MAX_GAUGES = 250_000;

  private final Map<Long, Level> levels = new LinkedHashMap<>(16, 0.75f, true);

  /** One gauge's value, which starts at 0. */
  static final class Level {
    double value;
  }

  Level of(long seriesHash) {
    Level level = levels.computeIfAbsent(seriesHash, unused -> new Level());
    if (levels.size() > MAX_GAUGES) {
      levels.remove(levels.keySet().iterator().next());
    }
    return level;
  }
}
