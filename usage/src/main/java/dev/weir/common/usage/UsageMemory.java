package dev.weir.common.usage;

/** How much of the heap usage may take: once in a router, and once in a keeper. */
public final class UsageMemory {
  private static final long MOST_BYTES = 256L << 20;
  private static final int HEAP_SHARE = 16;

  private UsageMemory() {}

  public static long budgetBytes() {
    return Math.min(MOST_BYTES, Runtime.getRuntime().maxMemory() / HEAP_SHARE);
  }
}
