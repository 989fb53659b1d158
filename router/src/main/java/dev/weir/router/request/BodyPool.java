package dev.weir.router.request;

import dev.weir.common.memory.internal.Heap;
import dev.weir.router.request.internal.RouterMemory;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;

/** Lends the arrays that requests are read into, and bounds their total. Safe on any thread. */
public final class BodyPool {
  /** Larger arrays are left to the collector, so that a rare huge request pins nothing. */
  static final int MAX_POOLED_BYTES = 16 << 20;

  private static final int MIN_BYTES = 4 << 10;
  private static final long MAX_SPARE_BYTES = Heap.scaled(40 << 20);

  private final int maxRequestBytes;
  private final long budgetBytes;
  private final List<ArrayDeque<byte[]>> sparesByLog2 = new ArrayList<>();
  private long spareBytes;
  private long inFlightBytes;

  /** A pool for a router that has the whole heap. The limit is lowered if that cannot honour it. */
  public static BodyPool sizedFor(int maxRequestBytes) {
    RouterMemory memory = RouterMemory.of(Heap.BYTES, maxRequestBytes);
    return new BodyPool(memory.maxRequestBytes(), memory.bodyBytes());
  }

  public BodyPool(int maxRequestBytes, long budgetBytes) {
    this.maxRequestBytes = maxRequestBytes;
    this.budgetBytes = budgetBytes;
    for (int i = 0; i <= log2(MAX_POOLED_BYTES); i++) {
      sparesByLog2.add(new ArrayDeque<>());
    }
  }

  public int maxRequestBytes() {
    return maxRequestBytes;
  }

  public synchronized long inFlightBytes() {
    return inFlightBytes;
  }

  /** Returns an empty body, which holds no memory until it is written to. */
  public Body newBody() {
    return new Body(this);
  }

  /** Charges the budget for bytes held elsewhere. */
  public synchronized void charge(long bytes) throws Refusal {
    if (inFlightBytes + bytes > budgetBytes) {
      throw busy();
    }
    inFlightBytes += bytes;
  }

  public synchronized void refund(long bytes) {
    inFlightBytes -= bytes;
  }

  byte[] take(int leastBytes) throws Refusal {
    int length = leastBytes;
    if (length <= MAX_POOLED_BYTES) {
      length = 1 << log2(Math.max(length, MIN_BYTES));
    }
    charge(length);
    synchronized (this) {
      byte[] spare = length > MAX_POOLED_BYTES ? null : sparesByLog2.get(log2(length)).pollLast();
      if (spare != null) {
        spareBytes -= length;
        return spare;
      }
    }
    return new byte[length];
  }

  synchronized void give(byte[] array) {
    inFlightBytes -= array.length;
    if (array.length > 0 && array.length <= MAX_POOLED_BYTES) {
      sparesByLog2.get(log2(array.length)).addLast(array);
      spareBytes += array.length;
      dropLargestSpares();
    }
  }

  private void dropLargestSpares() {
    for (int i = sparesByLog2.size() - 1; spareBytes > MAX_SPARE_BYTES; i--) {
      ArrayDeque<byte[]> spares = sparesByLog2.get(i);
      while (spareBytes > MAX_SPARE_BYTES && !spares.isEmpty()) {
        spareBytes -= spares.removeFirst().length;
      }
    }
  }

  private static Refusal busy() {
    return new Refusal(Refusal.Kind.BUSY, "the router is holding as many requests as it may");
  }

  /** Rounds up. */
  private static int log2(int value) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(value - 1);
  }
}
