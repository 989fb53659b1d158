package dev.weir.router.scrape;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.router.exposition.ExpositionParser;
import dev.weir.router.exposition.SeriesKind;
import dev.weir.router.lines.Text;

/**
 * Finds when each series of an OpenMetrics page started. A {@code _created} line comes after the
 * lines that it speaks of, so a second parser reads ahead by one such group at a time.
 */
final class StartTimes {
  private static final byte[] CREATED = Text.of("_created");
  private static final byte[][] WITHIN_GROUP = {
    Text.of(Labels.NAME), Text.of("le"), Text.of("quantile")
  };
  private static final double MAX_MILLIS = Long.MAX_VALUE / 1e6;

  private final ExpositionParser ahead = new ExpositionParser();
  private boolean more;
  private int leftInGroup;
  private long startMillis;

  void reset(ByteWriter page, boolean openMetrics) {
    ahead.reset(page.array(), page.size(), true);
    more = openMetrics && mentionsCreated(page) && ahead.next();
    leftInGroup = 0;
  }

  /** For each line that a parser stops at, in turn: its series' start, or 0. */
  long next() {
    if (leftInGroup == 0) {
      readGroup();
    }
    leftInGroup = Math.max(0, leftInGroup - 1);
    return startMillis;
  }

  private void readGroup() {
    startMillis = 0;
    long group = more ? groupOfLine() : 0;
    while (more && groupOfLine() == group) {
      if (ahead.fault() == null && ahead.kind() == SeriesKind.CREATED) {
        double millis = ahead.value() * 1000;
        startMillis = millis > 0 && millis < MAX_MILLIS ? (long) millis : 0;
      }
      leftInGroup++;
      more = ahead.next();
    }
  }

  private long groupOfLine() {
    if (ahead.fault() != null) {
      return 0;
    }
    Labels labels = ahead.labels();
    for (byte[] name : WITHIN_GROUP) {
      labels.put(name, name, 0, 0);
    }
    ByteWriter family = ahead.family();
    return Hashes.combine(Hashes.of(family.array(), 0, family.size()), labels.hash());
  }

  private static boolean mentionsCreated(ByteWriter page) {
    for (int at = 0; at < page.size(); at = Text.find(page.array(), at + 1, page.size(), '_')) {
      if (Text.startsWith(page.array(), at, page.size(), CREATED)) {
        return true;
      }
    }
    return false;
  }
}
