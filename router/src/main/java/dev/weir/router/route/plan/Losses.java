package dev.weir.router.route.plan;

import dev.weir.common.drop.DropReason;

/** Sets of {@link DropReason}s as bits, so that a series can carry them without an object. */
public final class Losses {
  /** The reasons that are the sender's doing, and so are reported to it. */
  public static final long REFUSALS =
      of(DropReason.INVALID_NAME)
          | of(DropReason.INVALID_TENANT)
          | of(DropReason.FORBIDDEN_TENANT)
          | of(DropReason.INVALID_LABEL)
          | of(DropReason.TOO_MANY_LABELS)
          | of(DropReason.LABEL_TOO_LONG)
          | of(DropReason.INVALID_POINT)
          | of(DropReason.INVALID_VALUE);

  private static final DropReason[] REASONS = DropReason.values();

  private Losses() {}

  public static long of(DropReason reason) {
    return 1L << reason.ordinal();
  }

  /** One reason of a set that is not empty; {@code losses & (losses - 1)} is the rest. */
  public static DropReason first(long losses) {
    return REASONS[Long.numberOfTrailingZeros(losses)];
  }
}
