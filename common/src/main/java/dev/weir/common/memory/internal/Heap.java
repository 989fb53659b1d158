package dev.weir.common.memory.internal;

/** Sizes that follow from the heap. The table in docs/limits.md lists the larger parts. */
public final class Heap {
  public static final long BYTES = Runtime.getRuntime().maxMemory();

  /**
   * The largest message with samples that an aggregator takes. It holds several copies on the way
   * through the log. The least leaves room for the batches that any peer makes of small frames.
   */
  public static final int MAX_MESSAGE_BYTES = Math.max(9 << 20, part(12, 1 << 30));

  /** One slot cannot be divided, so a handover may be larger. */
  public static final int MAX_HANDOVER_BYTES = Math.max(MAX_MESSAGE_BYTES, part(6, 1 << 30));

  private static final long ROOMY_BYTES = 1L << 30;

  private Heap() {}

  /** The heap divided by {@code divisor}, but no more than {@code mostBytes}. */
  public static int part(int divisor, int mostBytes) {
    return (int) Math.min(mostBytes, BYTES / divisor);
  }

  /** The size of a cache: as given with a heap of 1 GiB or more, and in proportion below. */
  public static int scaled(int size) {
    return (int) Math.max(1, size * Math.min(BYTES, ROOMY_BYTES) / ROOMY_BYTES);
  }
}
