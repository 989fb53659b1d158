package dev.weir.router.scrape;

import java.util.Arrays;

/** The identities of one page's series. It is sorted only if it is searched, which is seldom. */
final class SeriesSet {
  private long[] identities = new long[1024];
  private int size;
  private long digest;
  private boolean sorted;

  void clear() {
    size = 0;
    digest = 0;
  }

  void add(long identity) {
    if (size == identities.length) {
      identities = Arrays.copyOf(identities, size * 2);
    }
    identities[size++] = identity;
    digest += identity;
    sorted = false;
  }

  int size() {
    return size;
  }

  /** The same for the same series in any order; 0 for none. */
  long digest() {
    return digest;
  }

  boolean contains(long identity) {
    if (!sorted) {
      Arrays.sort(identities, 0, size);
      sorted = true;
    }
    return Arrays.binarySearch(identities, 0, size, identity) >= 0;
  }
}
