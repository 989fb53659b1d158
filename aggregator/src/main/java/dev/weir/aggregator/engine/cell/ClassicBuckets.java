package dev.weir.aggregator.engine.cell;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.DoubleList;
import dev.weir.common.frame.HistogramPoint;
import java.util.Arrays;

/**
 * Buckets with explicit bounds. Where layouts differ it keeps every bound, and a count stays at its
 * own upper bound: that is all that is known of it, so each {@code le} stays true as a lower limit.
 */
public final class ClassicBuckets extends Buckets<ClassicBuckets> {
  /** Further bounds are left out, and their counts go to the next higher one. */
  public static final int MAX_BOUNDS = 1024;

  private double[] bounds = new double[0];
  // Each bucket's own count; the one at size is above every bound.
  private double[] counts = new double[1];
  private int size;
  private boolean hasBuckets;

  /** The number of finite bounds. */
  public int size() {
    return size;
  }

  /** Infinite for the index {@link #size}. */
  public double bound(int index) {
    return index == size ? Double.POSITIVE_INFINITY : bounds[index];
  }

  public double countIn(int index) {
    return counts[index];
  }

  /** False while only summaries have contributed. */
  public boolean hasBuckets() {
    return hasBuckets;
  }

  public boolean hasBound(double bound) {
    return hasBuckets && bound(indexOf(bound)) == bound;
  }

  public int countBoundsNotIn(ClassicBuckets other) {
    if (hasSameBounds(other)) {
      return 0;
    }
    int missing = 0;
    for (int i = 0; i < size; i++) {
      missing += other.hasBound(bounds[i]) ? 0 : 1;
    }
    return missing;
  }

  @Override
  public double count() {
    double count = 0;
    for (int i = 0; i <= size; i++) {
      count += counts[i];
    }
    return count;
  }

  @Override
  public boolean set(HistogramPoint point) {
    int given = point.bounds.size();
    if (point.counts.size() == 0) {
      boolean valid = setSummary(point);
      hasBuckets = true;
      return valid;
    }
    if (point.counts.size() != given + 1) {
      return false;
    }
    resize(Math.min(given, MAX_BOUNDS));
    hasBuckets = true;
    setSum(point.sum);
    counts[size] = 0;
    for (int i = 0; i <= given; i++) {
      double count = point.counts.get(i);
      if (!isCount(count) || (i < given && !rises(point.bounds, i))) {
        return false;
      }
      if (i < size) {
        // Adding 0 turns -0 into 0, which is the same le.
        bounds[i] = point.bounds.get(i) + 0.0;
        counts[i] = count;
      } else {
        counts[size] += count;
      }
    }
    return true;
  }

  /** As {@link #set}, for the count and sum alone. */
  public boolean setSummary(HistogramPoint point) {
    clear();
    counts[0] = point.count;
    setSum(point.sum);
    return isCount(point.count);
  }

  @Override
  public void copyTo(HistogramPoint point) {
    point.clear();
    point.count = count();
    point.sum = sum;
    for (int i = 0; i <= size; i++) {
      point.counts.add(counts[i]);
      if (i < size) {
        point.bounds.add(bounds[i]);
      }
    }
  }

  public void copyFrom(ClassicBuckets other) {
    resize(other.size);
    System.arraycopy(other.bounds, 0, bounds, 0, size);
    System.arraycopy(other.counts, 0, counts, 0, size + 1);
    hasBuckets = other.hasBuckets;
    sum = other.sum;
  }

  @Override
  public void clear() {
    size = 0;
    counts[0] = 0;
    hasBuckets = false;
    sum = Double.NaN;
  }

  @Override
  public void zero() {
    Arrays.fill(counts, 0, size + 1, 0);
    zeroSum();
  }

  @Override
  public void adoptLayout(ClassicBuckets other) {
    hasBuckets |= other.hasBuckets;
    if (other.hasSum()) {
      addSum(0);
    }
    if (hasSameBounds(other)) {
      return;
    }
    for (int i = 0; i < other.size && size < MAX_BOUNDS; i++) {
      int at = indexOf(other.bounds[i]);
      if (bound(at) != other.bounds[i]) {
        insert(at, other.bounds[i]);
      }
    }
  }

  @Override
  public void absorb(ClassicBuckets other) {
    adoptLayout(other);
    addCounts(other);
  }

  /** Adds each count at the lowest of these bounds that is not below its own. */
  public void addCounts(ClassicBuckets other) {
    addSum(other.sum);
    int at = 0;
    for (int i = 0; i <= other.size; i++) {
      while (bound(at) < other.bound(i)) {
        at++;
      }
      counts[at] += other.counts[i];
    }
  }

  @Override
  public void save(ByteWriter out) {
    out.putBoolean(hasBuckets);
    out.putDouble(sum);
    out.putVarint(size);
    for (int i = 0; i < size; i++) {
      out.putDouble(bounds[i]);
      out.putDouble(counts[i]);
    }
    out.putDouble(counts[size]);
  }

  @Override
  public void load(ByteReader in) {
    hasBuckets = in.getBoolean();
    sum = in.getDouble();
    resize(in.getLength());
    for (int i = 0; i < size; i++) {
      bounds[i] = in.getDouble();
      counts[i] = in.getDouble();
    }
    counts[size] = in.getDouble();
  }

  @Override
  boolean subtractCounts(ClassicBuckets earlier) {
    if (!hasSameBounds(earlier)) {
      // Some senders add bounds as they go, so a new layout alone is no reset.
      keepBoundsOf(earlier);
      earlier.keepBoundsOf(this);
    }
    for (int i = 0; i <= size; i++) {
      if (fell(earlier.counts[i], counts[i])) {
        return false;
      }
      counts[i] = Math.max(0, counts[i] - earlier.counts[i]);
    }
    return true;
  }

  @Override
  boolean hasNegativeValues() {
    for (int i = 0; i < size && bounds[i] <= 0; i++) {
      if (counts[i] > 0) {
        return true;
      }
    }
    return false;
  }

  private static boolean rises(DoubleList given, int index) {
    return Double.isFinite(given.get(index))
        && (index == 0 || given.get(index) > given.get(index - 1));
  }

  private boolean hasSameBounds(ClassicBuckets other) {
    return Arrays.equals(bounds, 0, size, other.bounds, 0, other.size);
  }

  /** The bucket that holds this value. */
  private int indexOf(double value) {
    int found = Arrays.binarySearch(bounds, 0, size, value);
    return found >= 0 ? found : -found - 1;
  }

  private void keepBoundsOf(ClassicBuckets other) {
    int kept = 0;
    double carried = 0;
    for (int i = 0; i < size; i++) {
      carried += counts[i];
      if (other.hasBound(bounds[i])) {
        bounds[kept] = bounds[i];
        counts[kept++] = carried;
        carried = 0;
      }
    }
    counts[kept] = carried + counts[size];
    size = kept;
  }

  private void insert(int at, double bound) {
    resize(size + 1);
    System.arraycopy(bounds, at, bounds, at + 1, size - 1 - at);
    System.arraycopy(counts, at, counts, at + 1, size - at);
    bounds[at] = bound;
    counts[at] = 0;
  }

  private void resize(int newSize) {
    if (newSize > bounds.length) {
      bounds = Arrays.copyOf(bounds, (newSize + 7) & -8);
      counts = Arrays.copyOf(counts, bounds.length + 1);
    }
    size = newSize;
  }
}
