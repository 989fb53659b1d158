package dev.weir.router.scrape;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.hash.Hashes;
import dev.weir.router.lines.Text;
import java.util.HashMap;
import java.util.Map;

/**
 * The counters of one target that OpenMetrics calls {@code unknown}. Go's client does that to any
 * whose name lacks {@code _total}, and tells the truth in the text format. Asking for text always
 * would lose start times and exemplars, so it is asked for once, for its types alone.
 */
final class HiddenCounters {
  private static final int MAX_FAMILIES = 1024;
  private static final long RETRY_MILLIS = 600_000;
  private static final byte[] TYPE = Text.of("# TYPE ");
  // Of one length, so that a page can be mended in place.
  private static final byte[] UNKNOWN = Text.of(" unknown");
  private static final byte[] COUNTER = Text.of(" counter");

  @FunctionalInterface
  private interface TypeLines {
    void found(long nameHash, int wordAt);
  }

  private final Map<Long, Boolean> counterByName = new HashMap<>();
  private boolean failed;
  private long failedMillis;

  /** Whether this OpenMetrics page has an unknown family that has yet to be asked about. */
  boolean inDoubt(ByteWriter page, long nowMillis) {
    if (failed && Math.abs(nowMillis - failedMillis) >= RETRY_MILLIS) {
      failed = false;
      counterByName.values().removeIf(counter -> !counter);
    }
    int known = counterByName.size();
    forEach(
        page,
        UNKNOWN,
        (name, at) -> {
          if (counterByName.size() < MAX_FAMILIES) {
            counterByName.putIfAbsent(name, false);
          }
        });
    return counterByName.size() > known;
  }

  void learn(ByteWriter textPage) {
    forEach(textPage, COUNTER, (name, at) -> counterByName.replace(name, true));
  }

  /** The text format could not be had. */
  void askAgainLater(long nowMillis) {
    failed = true;
    failedMillis = nowMillis;
  }

  /** Gives the counters their type back. */
  void mend(ByteWriter page) {
    if (counterByName.containsValue(true)) {
      forEach(
          page,
          UNKNOWN,
          (name, at) -> {
            if (counterByName.getOrDefault(name, false)) {
              System.arraycopy(COUNTER, 0, page.array(), at, COUNTER.length);
            }
          });
    }
  }

  private static void forEach(ByteWriter page, byte[] word, TypeLines action) {
    byte[] bytes = page.array();
    for (int from = 0; from < page.size(); ) {
      int to = Text.find(bytes, from, page.size(), '\n');
      int nameAt = from + TYPE.length;
      int wordAt = to - word.length;
      if (wordAt > nameAt
          && Text.startsWith(bytes, from, to, TYPE)
          && Text.startsWith(bytes, wordAt, to, word)) {
        action.found(Hashes.of(bytes, nameAt, wordAt - nameAt), wordAt);
      }
      from = to + 1;
    }
  }
}
