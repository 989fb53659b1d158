package dev.weir.router.route.internal.labels;

import dev.weir.router.cache.ByteCache;
import dev.weir.router.route.Attributes;

/** Points' labels by the bytes that encoded them, which many metrics and senders have in common. */
public final class PointLabelCache {
  // Small enough to stay in the processor's cache where most points miss.
  private static final int MAX_POINTS = 16_384;
  private static final int MAX_KEY_BYTES = 1 << 20;

  private final LabelListBuilder builder;
  private final ByteCache<LabelList> known;
  private final LabelList unremembered;
  private LabelList current;
  private boolean keyMissed;

  public PointLabelCache(LabelRows rows) {
    builder = new LabelListBuilder(rows);
    known = new ByteCache<>(MAX_POINTS, MAX_KEY_BYTES, () -> new LabelList(rows));
    unremembered = new LabelList(rows);
    current = unremembered;
  }

  public LabelList current() {
    return current;
  }

  public boolean select(byte[] bytes, int offset, int length) {
    LabelList point = known.find(0, bytes, offset, length);
    keyMissed = point == null;
    if (point != null) {
      current = point;
    }
    return point != null;
  }

  public Attributes start() {
    if (known.isFull() || builder.rows.isFull()) {
      forget();
    }
    return builder.start();
  }

  public void finish() {
    current = keyMissed ? known.add() : unremembered;
    keyMissed = false;
    builder.finish(current);
  }

  /** The point whose key last missed is not going to be described. */
  public void abandon() {
    keyMissed = false;
  }

  public void forget() {
    known.clear();
    current = unremembered;
    keyMissed = false;
    builder.startAfresh().finish(current);
  }
}
