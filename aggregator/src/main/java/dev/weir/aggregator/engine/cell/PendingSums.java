package dev.weir.aggregator.engine.cell;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import java.util.Arrays;

/**
 * A number for each window not yet closed. Counters are most of all outputs, so the window in use
 * is held inline and only the others in an array.
 */
public final class PendingSums {
  private static final long NONE = Long.MAX_VALUE;
  private static final long[] NO_PAIRS = {};

  private long currentEndMillis = NONE;
  private double current;
  // Pairs of an end and a sum's bits, oldest first.
  private long[] parked = NO_PAIRS;
  private int parkedLength;

  public void add(long endMillis, double amount) {
    if (endMillis != currentEndMillis) {
      switchTo(endMillis);
    }
    current += amount;
  }

  public boolean isEmpty() {
    return currentEndMillis == NONE && parkedLength == 0;
  }

  public boolean hasDue(long endMillis) {
    return isCurrentDue(endMillis) || (parkedLength > 0 && parked[0] <= endMillis);
  }

  /** Removes everything up to that end and returns its sum. */
  public double take(long endMillis) {
    double sum = 0;
    while (parkedLength > 0 && parked[0] <= endMillis) {
      sum += unpark(0);
    }
    if (isCurrentDue(endMillis)) {
      sum += current;
      current = 0;
      currentEndMillis = NONE;
    }
    return sum;
  }

  /** Moves the sums of all later windows into this one. */
  public void rewind(long endMillis) {
    if (!isEmpty()) {
      add(endMillis, take(NONE - 1));
    }
  }

  /** Takes on the other's windows, with its sums or with zeros. */
  public void copyFrom(PendingSums other, boolean withSums) {
    for (int at = 0; at < other.parkedLength; at += 2) {
      add(other.parked[at], withSums ? Double.longBitsToDouble(other.parked[at + 1]) : 0);
    }
    if (other.currentEndMillis != NONE) {
      add(other.currentEndMillis, withSums ? other.current : 0);
    }
  }

  public void save(ByteWriter out) {
    out.putLong(currentEndMillis);
    out.putDouble(current);
    out.putVarint(parkedLength);
    for (int i = 0; i < parkedLength; i++) {
      out.putLong(parked[i]);
    }
  }

  public void load(ByteReader in) {
    currentEndMillis = in.getLong();
    current = in.getDouble();
    parkedLength = in.getLength();
    parked = parkedLength == 0 ? NO_PAIRS : new long[parkedLength];
    for (int i = 0; i < parkedLength; i++) {
      parked[i] = in.getLong();
    }
  }

  private boolean isCurrentDue(long endMillis) {
    return currentEndMillis != NONE && currentEndMillis <= endMillis;
  }

  private void switchTo(long endMillis) {
    int at = position(endMillis);
    double resumed = at < parkedLength && parked[at] == endMillis ? unpark(at) : 0;
    if (currentEndMillis != NONE) {
      parkCurrent();
    }
    currentEndMillis = endMillis;
    current = resumed;
  }

  private void parkCurrent() {
    if (parkedLength == 2 * PendingCells.MAX_WINDOWS) {
      double oldest = unpark(0);
      parked[1] = Double.doubleToRawLongBits(Double.longBitsToDouble(parked[1]) + oldest);
    }
    if (parkedLength == parked.length) {
      parked = Arrays.copyOf(parked, parkedLength + 2);
    }
    int at = position(currentEndMillis);
    System.arraycopy(parked, at, parked, at + 2, parkedLength - at);
    parked[at] = currentEndMillis;
    parked[at + 1] = Double.doubleToRawLongBits(current);
    parkedLength += 2;
  }

  private double unpark(int at) {
    double sum = Double.longBitsToDouble(parked[at + 1]);
    parkedLength -= 2;
    System.arraycopy(parked, at + 2, parked, at, parkedLength - at);
    return sum;
  }

  private int position(long endMillis) {
    int at = 0;
    while (at < parkedLength && parked[at] < endMillis) {
      at += 2;
    }
    return at;
  }
}
