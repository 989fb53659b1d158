package dev.weir.router.remotewrite;

import dev.weir.common.frame.DoubleList;
import dev.weir.router.cache.LongList;
import org.jspecify.annotations.Nullable;

/** The buckets on one side of a native histogram's zero: spans of indexes, and their counts. */
final class SparseBuckets {
  static final int MAX_BUCKETS = 16_384;

  // Each span's first index, then its length.
  private final LongList spans = new LongList();
  private final DoubleList counts = new DoubleList();
  private long nextIndex;
  private long spanned;
  private long runningCount;
  private boolean overlaps;
  private boolean overfull;
  private long firstIndex;
  private long lastIndex;

  void clear() {
    spans.clear();
    counts.clear();
    nextIndex = 0;
    spanned = 0;
    runningCount = 0;
    overlaps = false;
    overfull = false;
  }

  void span(int offset, long length) {
    if (spans.size() == 2 * MAX_BUCKETS) {
      overfull = true;
      return;
    }
    overlaps |= spans.size() > 0 && offset < 0;
    nextIndex += offset;
    spans.add(nextIndex);
    spans.add(length);
    if (length > 0) {
      firstIndex = spanned == 0 ? nextIndex : firstIndex;
      lastIndex = nextIndex + length - 1;
    }
    nextIndex += length;
    spanned += length;
  }

  /** An integer histogram's bucket, as its difference from the one before. */
  void delta(long difference) {
    runningCount += difference;
    count((double) runningCount);
  }

  void count(double count) {
    if (counts.size() == MAX_BUCKETS) {
      overfull = true;
    } else {
      counts.add(count);
    }
  }

  @Nullable String fault() {
    if (overfull) {
      return "it has more than " + MAX_BUCKETS + " buckets or spans";
    } else if (overlaps) {
      return "a span after the first has a negative offset";
    } else if (spanned != counts.size()) {
      return "its spans and its buckets differ in number";
    } else if (!isEmpty() && (firstIndex <= Integer.MIN_VALUE || lastIndex >= Integer.MAX_VALUE)) {
      return "its buckets' indexes do not fit in 32 bits";
    }
    for (int i = 0; i < counts.size(); i++) {
      if (!(counts.get(i) >= 0 && Double.isFinite(counts.get(i)))) {
        return "a bucket's count is negative or not finite";
      }
    }
    return null;
  }

  boolean isEmpty() {
    return spanned == 0;
  }

  boolean liesWithin(long first, long last) {
    return isEmpty() || (firstIndex >= first && lastIndex <= last);
  }

  double total() {
    double total = 0;
    for (int i = 0; i < counts.size(); i++) {
      total += counts.get(i);
    }
    return total;
  }

  /** By how much the scale must fall for the buckets and their gaps to fit in a list. */
  int halvingsToFit() {
    int halvings = 0;
    while (!isEmpty()
        && ((lastIndex - 1) >> halvings) - ((firstIndex - 1) >> halvings) >= MAX_BUCKETS) {
      halvings++;
    }
    return halvings;
  }

  /** Fills an empty list, and returns its first bucket's index, which is one less in OTLP. */
  int spreadExponential(int halvings, DoubleList into) {
    int offset = isEmpty() ? 0 : (int) ((firstIndex - 1) >> halvings);
    spread(1, halvings, offset, into);
    return offset;
  }

  /** Fills an empty list with the counts of the indexes from 0 up to this many. */
  void spreadCustom(int buckets, DoubleList into) {
    spread(0, 0, 0, into);
    while (into.size() < buckets) {
      into.add(0);
    }
  }

  private void spread(int base, int halvings, int offset, DoubleList into) {
    int bucket = 0;
    for (int span = 0; span < spans.size(); span += 2) {
      for (long i = 0; i < spans.get(span + 1); i++) {
        int at = (int) (((spans.get(span) + i - base) >> halvings) - offset);
        while (into.size() <= at) {
          into.add(0);
        }
        into.set(at, into.get(at) + counts.get(bucket++));
      }
    }
  }
}
