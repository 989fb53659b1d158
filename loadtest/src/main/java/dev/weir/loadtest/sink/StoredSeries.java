package dev.weir.loadtest.sink;

import java.util.Arrays;

/** The newest samples of one series, and how much it has grown over all of them. */
final class StoredSeries {
  static final long STALE_BITS = 0x7ff0000000000002L;

  /** What became of a sample. */
  enum Verdict {
    STORED,
    REPEATED,
    CONFLICTING,
    OUT_OF_ORDER
  }

  private long[] timesMillis = new long[2];
  private long[] valueBits = new long[2];
  private int size;
  private double newest = Double.NaN;
  private double increase;

  /** Keeps between half of {@code history} samples and all of them, to recognise a resend by. */
  Verdict append(long timeMillis, double value, int history) {
    long bits = Double.doubleToRawLongBits(value);
    if (size > 0 && timeMillis <= timesMillis[size - 1]) {
      int at = Arrays.binarySearch(timesMillis, 0, size, timeMillis);
      if (at < 0) {
        return Verdict.OUT_OF_ORDER;
      }
      return valueBits[at] == bits ? Verdict.REPEATED : Verdict.CONFLICTING;
    }
    makeRoom(history);
    timesMillis[size] = timeMillis;
    valueBits[size++] = bits;
    if (bits != STALE_BITS) {
      if (!Double.isNaN(newest)) {
        increase += value >= newest ? value - newest : value;
      }
      newest = value;
    }
    return Verdict.STORED;
  }

  /** As {@code increase()} without extrapolation: the first sample adds nothing. */
  double increase() {
    return increase;
  }

  /** The newest value that is no stale marker; 0 if there is none. */
  double newest() {
    return Double.isNaN(newest) ? 0 : newest;
  }

  private void makeRoom(int history) {
    if (size < timesMillis.length) {
      return;
    }
    if (size < history) {
      timesMillis = Arrays.copyOf(timesMillis, size * 2);
      valueBits = Arrays.copyOf(valueBits, size * 2);
    } else {
      size /= 2;
      System.arraycopy(timesMillis, size, timesMillis, 0, size);
      System.arraycopy(valueBits, size, valueBits, 0, size);
    }
  }
}
