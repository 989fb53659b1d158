package dev.weir.aggregator.engine.rollup;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.hash.Hashes;
import java.util.Arrays;

/**
 * A gauge's entries, one for each input series and window, in the order of their arrival. That
 * order survives saving, so a sum is rounded the same way after a restart.
 */
final class GaugeTable {
  static final int NONE = -1;

  private static final int SERIES = 0;
  private static final int WINDOW = 1;
  private static final int TIME = 2;
  private static final int NEWEST = 3;
  private static final int EXTREME = 4;
  private static final int FIELDS = 5;
  private static final int MAX_UNINDEXED = 8;
  private static final long REMOVED = Long.MIN_VALUE;
  private static final int[] NO_INDEX = {};

  private long[] fields = new long[FIELDS];
  // Open addressing by series; a cell holds an entry plus one. Small tables are simply scanned.
  private int[] index = NO_INDEX;
  private int size;
  private int cursor;

  int size() {
    return size;
  }

  /** Starts going through the entries of a series, which {@link #next} continues. */
  int first(long series) {
    cursor = index.length == 0 ? 0 : home(series);
    return next(series);
  }

  int next(long series) {
    while (index.length == 0 ? cursor < size : index[cursor] != 0) {
      int entry = index.length == 0 ? cursor : index[cursor] - 1;
      cursor = index.length == 0 ? cursor + 1 : (cursor + 1) & (index.length - 1);
      if (series(entry) == series && !isRemoved(entry)) {
        return entry;
      }
    }
    return NONE;
  }

  long series(int entry) {
    return fields[entry * FIELDS + SERIES];
  }

  long windowMillis(int entry) {
    return fields[entry * FIELDS + WINDOW];
  }

  long timeNanos(int entry) {
    return fields[entry * FIELDS + TIME];
  }

  /** NaN for a stale marker. */
  double newest(int entry) {
    return Double.longBitsToDouble(fields[entry * FIELDS + NEWEST]);
  }

  double extreme(int entry) {
    return Double.longBitsToDouble(fields[entry * FIELDS + EXTREME]);
  }

  void setWindow(int entry, long windowMillis) {
    fields[entry * FIELDS + WINDOW] = windowMillis;
  }

  void setNewest(int entry, long timeNanos, double value) {
    fields[entry * FIELDS + TIME] = timeNanos;
    fields[entry * FIELDS + NEWEST] = Double.doubleToRawLongBits(value);
  }

  void setExtreme(int entry, double value) {
    fields[entry * FIELDS + EXTREME] = Double.doubleToRawLongBits(value);
  }

  /** Adds an entry, whose other fields the caller sets. */
  int add(long series) {
    if (size * FIELDS == fields.length) {
      fields = Arrays.copyOf(fields, (size + 1 + size / 4) * FIELDS);
    }
    int entry = size++;
    fields[entry * FIELDS + SERIES] = series;
    if (size > MAX_UNINDEXED && 4L * size > 3L * index.length) {
      reindex();
    } else if (index.length > 0) {
      link(entry);
    }
    return entry;
  }

  /** The entry keeps its number until {@link #compact}. */
  void remove(int entry) {
    setWindow(entry, REMOVED);
  }

  boolean isRemoved(int entry) {
    return windowMillis(entry) == REMOVED;
  }

  void compact() {
    int kept = 0;
    for (int entry = 0; entry < size; entry++) {
      if (!isRemoved(entry)) {
        System.arraycopy(fields, entry * FIELDS, fields, kept++ * FIELDS, FIELDS);
      }
    }
    if (kept == size) {
      return;
    }
    size = kept;
    // Half the entries go at every closing, so only a far larger fall is worth a new array.
    if (fields.length > (4L * size + MAX_UNINDEXED) * FIELDS) {
      fields = Arrays.copyOf(fields, (2 * size + 1) * FIELDS);
      index = NO_INDEX;
    }
    if (size > MAX_UNINDEXED || index.length > 0) {
      reindex();
    }
  }

  void save(ByteWriter out) {
    out.putVarint(size);
    for (int i = 0; i < size * FIELDS; i++) {
      out.putLong(fields[i]);
    }
  }

  void load(ByteReader in) {
    size = in.getLength();
    fields = new long[size * FIELDS];
    for (int i = 0; i < fields.length; i++) {
      fields[i] = in.getLong();
    }
    if (size > MAX_UNINDEXED) {
      reindex();
    }
  }

  private void reindex() {
    if (4L * size > 3L * index.length) {
      index = new int[2 * Integer.highestOneBit(size + size / 2)];
    } else {
      Arrays.fill(index, 0);
    }
    for (int entry = 0; entry < size; entry++) {
      link(entry);
    }
  }

  private void link(int entry) {
    int at = home(series(entry));
    while (index[at] != 0) {
      at = (at + 1) & (index.length - 1);
    }
    index[at] = entry + 1;
  }

  private int home(long series) {
    return (int) Hashes.mix(series) & (index.length - 1);
  }
}
