package dev.weir.aggregator.engine.cell;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.DoubleList;
import java.util.Arrays;

/** The exponential buckets on one side of zero: a run of counts from some index on. */
final class BucketRange {
  private static final double[] NO_COUNTS = {};

  private double[] counts = NO_COUNTS;
  private int first;
  private int size;

  boolean isEmpty() {
    return size == 0;
  }

  int first() {
    return first;
  }

  int last() {
    return first + size - 1;
  }

  boolean covers(int index) {
    return index >= first && index - first < size;
  }

  double get(int index) {
    return covers(index) ? counts[index - first] : 0;
  }

  double total() {
    double total = 0;
    for (int i = 0; i < size; i++) {
      total += counts[i];
    }
    return total;
  }

  void clear() {
    first = 0;
    size = 0;
  }

  /** The buckets needed for this range and the indexes given, at a scale lower by {@code shift}. */
  int spanWith(int from, int to, int shift) {
    return size == 0
        ? (to >> shift) - (from >> shift) + 1
        : (Math.max(to, last()) >> shift) - (Math.min(from, first) >> shift) + 1;
  }

  int spanWith(BucketRange other, int shift) {
    return other.isEmpty() ? span(shift) : spanWith(other.first, other.last(), shift);
  }

  int span(int shift) {
    return size == 0 ? 0 : spanWith(first, last(), shift);
  }

  /** Takes a sender's buckets at a scale lower by {@code shift}. False if a count is invalid. */
  boolean set(DoubleList given, int offset, int shift) {
    clear();
    int from = 0;
    int to = given.size() - 1;
    while (from <= to && given.get(from) == 0) {
      from++;
    }
    while (from <= to && given.get(to) == 0) {
      to--;
    }
    if (from <= to) {
      cover(shifted(offset, from, shift), shifted(offset, to, shift));
    }
    for (int i = from; i <= to; i++) {
      if (!Buckets.isCount(given.get(i))) {
        return false;
      }
      counts[shifted(offset, i, shift) - first] += given.get(i);
    }
    return true;
  }

  void add(int index, double count) {
    cover(index, index);
    counts[index - first] += count;
  }

  void add(BucketRange other) {
    if (!other.isEmpty()) {
      cover(other.first, other.last());
      int at = other.first - first;
      for (int i = 0; i < other.size; i++) {
        counts[at + i] += other.counts[i];
      }
    }
  }

  /** False if any bucket would fall below zero. */
  boolean subtract(BucketRange earlier) {
    if (earlier.isEmpty()) {
      return true;
    }
    if (!covers(earlier.first) || !covers(earlier.last())) {
      return false;
    }
    int at = earlier.first - first;
    for (int i = 0; i < earlier.size; i++) {
      if (Buckets.fell(earlier.counts[i], counts[at + i])) {
        return false;
      }
      counts[at + i] = Math.max(0, counts[at + i] - earlier.counts[i]);
    }
    trim();
    return true;
  }

  void downscale(int shift) {
    int newFirst = first >> shift;
    int newSize = span(shift);
    for (int i = 1; i < size; i++) {
      double count = counts[i];
      counts[i] = 0;
      counts[((first + i) >> shift) - newFirst] += count;
    }
    first = newFirst;
    size = newSize;
  }

  /** Removes the bucket nearest to zero and returns its count. */
  double removeFirst() {
    double count = counts[0];
    counts[0] = 0;
    trim();
    return count;
  }

  void copyTo(DoubleList out) {
    for (int i = 0; i < size; i++) {
      out.add(counts[i]);
    }
  }

  void save(ByteWriter out) {
    out.putInt(first);
    out.putVarint(size);
    for (int i = 0; i < size; i++) {
      out.putDouble(counts[i]);
    }
  }

  void load(ByteReader in) {
    first = in.getInt();
    size = in.getLength();
    counts = new double[size];
    for (int i = 0; i < size; i++) {
      counts[i] = in.getDouble();
    }
  }

  private static int shifted(int offset, int position, int shift) {
    return (int) (((long) offset + position) >> shift);
  }

  // Both ends of a range are always populated.
  private void trim() {
    while (size > 0 && counts[size - 1] == 0) {
      size--;
    }
    int empty = 0;
    while (empty < size && counts[empty] == 0) {
      empty++;
    }
    size -= empty;
    first = size == 0 ? 0 : first + empty;
    System.arraycopy(counts, empty, counts, 0, size);
  }

  private void cover(int from, int to) {
    if (covers(from) && covers(to)) {
      return;
    }
    int newSize = spanWith(from, to, 0);
    int before = size == 0 ? 0 : Math.max(0, first - from);
    if (newSize > counts.length) {
      counts = Arrays.copyOf(counts, (newSize + 15) & -16);
    }
    System.arraycopy(counts, 0, counts, before, size);
    Arrays.fill(counts, 0, before, 0);
    Arrays.fill(counts, before + size, newSize, 0);
    first = size == 0 ? from : first - before;
    size = newSize;
  }
}
