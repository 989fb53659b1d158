package dev.weir.router.remotewrite;

import dev.weir.common.memory.internal.Heap;
import dev.weir.router.route.RequestTooLargeException;
import java.util.Arrays;

/** Where each of a 2.0 request's strings is in that request. */
final class Symbols {
  private static final int USUAL = 1 << 12;
  private static final int KEPT = 1 << 17;
  private static final int MOST = Heap.scaled(1 << 22);

  private long[] ranges = new long[USUAL];
  private int size;

  void clear() {
    size = 0;
    if (ranges.length > KEPT) {
      ranges = new long[USUAL];
    }
  }

  void add(int from, int to) {
    if (size == ranges.length) {
      if (size == MOST) {
        throw new RequestTooLargeException();
      }
      ranges = Arrays.copyOf(ranges, 2 * size);
    }
    ranges[size++] = (long) from << Integer.SIZE | (to - from);
  }

  boolean has(int symbol) {
    return symbol >= 0 && symbol < size;
  }

  int offset(int symbol) {
    return (int) (ranges[symbol] >>> Integer.SIZE);
  }

  int length(int symbol) {
    return (int) ranges[symbol];
  }
}
