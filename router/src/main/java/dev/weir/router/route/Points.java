package dev.weir.router.route;

import dev.weir.router.cache.ByteCache;

/** Points' labels by the bytes that encoded them, which many metrics and senders have in common. */
final class Points {
  // Small enough to stay in the processor's cache where most points miss.
  private static final int MAX_POINTS = 16_384;
  private static final int MAX_KEY_BYTES = 1 << 20;

  private final ListBuilder builder;
  private final ByteCache<LabelList> known;
  private final LabelList unremembered;
  private LabelList current;
  private boolean keyMissed;

  Points(LabelRows rows) {
    builder = new ListBuilder(rows);
    known = new ByteCache<>(MAX_POINTS, MAX_KEY_BYTES, () -> new LabelList(rows));
    unremembered = new LabelList(rows);
    current = unremembered;
  }

  LabelList current() {
    return current;
  }

  boolean select(byte[] bytes, int offset, int length) {
    LabelList point = known.find(0, bytes, offset, length);
    keyMissed = point == null;
    if (point != null) {
      current = point;
    }
    return point != null;
  }

  Attributes start() {
    if (known.isFull() || builder.rows.isFull()) {
      forget();
    }
    return builder.start();
  }

  void finish() {
    current = keyMissed ? known.add() : unremembered;
    keyMissed = false;
    builder.finish(current);
  }

  /** The point whose key last missed is not going to be described. */
  void abandon() {
    keyMissed = false;
  }

  void forget() {
    known.clear();
    current = unremembered;
    keyMissed = false;
    builder.startAfresh().finish(current);
  }
}
