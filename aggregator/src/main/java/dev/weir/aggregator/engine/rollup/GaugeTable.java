package dev.weir.aggregator.engine.rollup;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.hash.Hashes;
import java.util.Arrays;

/**
 * A gauge's input series, in the order of their arrival. That order survives saving, so a sum is
 * rounded the same way after a restart; and senders keep to it, so the index is seldom read.
 *
 * <p>A series is the entry of its newest window, numbered from 0. Entries that earlier windows
 * still need are parked, have negative numbers, and hang from it, newest first.
 */
final class GaugeTable {
  static final int NONE = Integer.MIN_VALUE;

  private static final int WINDOW = 0;
  private static final int TIME = 1;
  private static final int NEWEST = 2;
  private static final int EXTREME = 3;
  private static final int EARLIER = 4;
  private static final int PARKED_FIELDS = 5;
  private static final int SERIES = 5;
  private static final int FIELDS = 6;
  private static final int MAX_UNINDEXED = 8;
  private static final long REMOVED = Long.MIN_VALUE;
  private static final long[] NO_FIELDS = {};
  private static final int[] NO_INDEX = {};

  private long[] fields = NO_FIELDS;
  private long[] parked = NO_FIELDS;
  // Open addressing by series; a cell holds an entry plus one. Small tables are simply scanned.
  private int[] index = NO_INDEX;
  private int size;
  private int expected;
  private int free = NONE;

  int size() {
    return size;
  }

  int find(long series) {
    int entry = expected < size && get(expected, SERIES) == series ? expected : search(series);
    expected = entry == NONE || entry + 1 == size ? 0 : entry + 1;
    return entry;
  }

  /** Adds a series, whose entry the caller fills. */
  int add(long series) {
    if (size * FIELDS == fields.length) {
      fields = Arrays.copyOf(fields, grown(size) * FIELDS);
    }
    int entry = size++;
    set(entry, SERIES, series);
    set(entry, EARLIER, NONE);
    if (size > MAX_UNINDEXED && 4L * size > 3L * index.length) {
      reindex();
    } else if (index.length > 0) {
      link(entry);
    }
    return entry;
  }

  int earlier(int entry) {
    return (int) get(entry, EARLIER);
  }

  /** Parks a copy of an entry just behind it, and returns the copy. */
  int duplicate(int entry) {
    if (free == NONE) {
      growParked();
    }
    int copy = free;
    free = earlier(copy);
    for (int field = 0; field < PARKED_FIELDS; field++) {
      set(copy, field, get(entry, field));
    }
    set(entry, EARLIER, copy);
    return copy;
  }

  void removeEarlier(int entry) {
    for (int gone = earlier(entry); gone != NONE; gone = earlier(entry)) {
      set(entry, EARLIER, earlier(gone));
      set(gone, EARLIER, free);
      free = gone;
    }
  }

  /** Marks a series without parked entries for {@link #compact}. */
  void remove(int entry) {
    set(entry, WINDOW, REMOVED);
  }

  long windowMillis(int entry) {
    return get(entry, WINDOW);
  }

  long timeNanos(int entry) {
    return get(entry, TIME);
  }

  /** NaN for a stale marker. */
  double newest(int entry) {
    return Double.longBitsToDouble(get(entry, NEWEST));
  }

  double extreme(int entry) {
    return Double.longBitsToDouble(get(entry, EXTREME));
  }

  /** Makes the entry that of a window's first point. */
  void fill(int entry, long windowMillis, long timeNanos, double value) {
    set(entry, WINDOW, windowMillis);
    setNewest(entry, timeNanos, value);
    setExtreme(entry, value);
  }

  void setWindow(int entry, long windowMillis) {
    set(entry, WINDOW, windowMillis);
  }

  void setNewest(int entry, long timeNanos, double value) {
    set(entry, TIME, timeNanos);
    set(entry, NEWEST, Double.doubleToRawLongBits(value));
  }

  void setExtreme(int entry, double value) {
    set(entry, EXTREME, Double.doubleToRawLongBits(value));
  }

  /** Whether any series has a point in the windows that end after one time and by another. */
  boolean hasEntryIn(long afterMillis, long throughMillis) {
    for (int series = 0; series < size; series++) {
      for (int entry = series;
          entry != NONE && windowMillis(entry) > afterMillis;
          entry = earlier(entry)) {
        if (windowMillis(entry) <= throughMillis) {
          return true;
        }
      }
    }
    return false;
  }

  void compact() {
    int kept = 0;
    boolean anyParked = false;
    for (int entry = 0; entry < size; entry++) {
      if (windowMillis(entry) != REMOVED) {
        anyParked |= earlier(entry) != NONE;
        System.arraycopy(fields, entry * FIELDS, fields, kept++ * FIELDS, FIELDS);
      }
    }
    if (!anyParked && parked.length > 2 * grown(kept) * PARKED_FIELDS) {
      parked = NO_FIELDS;
      free = NONE;
    }
    if (kept < size) {
      size = kept;
      if (fields.length > 2 * grown(size) * FIELDS) {
        fields = Arrays.copyOf(fields, size * FIELDS);
        index = NO_INDEX;
      }
      reindex();
    }
  }

  void save(ByteWriter out) {
    out.putVarint(size);
    for (int series = 0; series < size; series++) {
      out.putLong(get(series, SERIES));
      for (int entry = series; entry != NONE; entry = earlier(entry)) {
        for (int field = 0; field < EARLIER; field++) {
          out.putLong(get(entry, field));
        }
        out.putBoolean(earlier(entry) != NONE);
      }
    }
  }

  void load(ByteReader in) {
    int count = in.getLength();
    fields = new long[count * FIELDS];
    for (int i = 0; i < count; i++) {
      for (int entry = add(in.getLong()); entry != NONE; ) {
        for (int field = 0; field < EARLIER; field++) {
          set(entry, field, in.getLong());
        }
        entry = in.getBoolean() ? duplicate(entry) : NONE;
      }
    }
  }

  private static int grown(int entries) {
    return entries + 1 + entries / 4;
  }

  private void growParked() {
    int before = parked.length / PARKED_FIELDS;
    parked = Arrays.copyOf(parked, grown(before) * PARKED_FIELDS);
    for (int place = grown(before) - 1; place >= before; place--) {
      set(~place, EARLIER, free);
      free = ~place;
    }
  }

  private int search(long series) {
    if (index.length == 0) {
      for (int entry = 0; entry < size; entry++) {
        if (get(entry, SERIES) == series) {
          return entry;
        }
      }
      return NONE;
    }
    for (int at = home(series); index[at] != 0; at = (at + 1) & (index.length - 1)) {
      if (get(index[at] - 1, SERIES) == series) {
        return index[at] - 1;
      }
    }
    return NONE;
  }

  private void reindex() {
    if (size <= MAX_UNINDEXED) {
      index = NO_INDEX;
      return;
    }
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
    int at = home(get(entry, SERIES));
    while (index[at] != 0) {
      at = (at + 1) & (index.length - 1);
    }
    index[at] = entry + 1;
  }

  private int home(long series) {
    return (int) Hashes.mix(series) & (index.length - 1);
  }

  private long get(int entry, int field) {
    return entry >= 0 ? fields[entry * FIELDS + field] : parked[~entry * PARKED_FIELDS + field];
  }

  private void set(int entry, int field, long value) {
    if (entry >= 0) {
      fields[entry * FIELDS + field] = value;
    } else {
      parked[~entry * PARKED_FIELDS + field] = value;
    }
  }
}
