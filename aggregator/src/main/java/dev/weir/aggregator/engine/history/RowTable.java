package dev.weir.aggregator.engine.history;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The last point of each input series and start, in 40 bytes and about 4 more of index.
 *
 * <p>Rows lie in the order of their arrival, in chunks that are never copied. A sender repeats its
 * series in the same order, so the row after the last one found is usually the next one wanted, and
 * the index, with its cache misses, is seldom read.
 */
public final class RowTable {
  public static final int NONE = -1;

  private static final int KEY = 0;
  private static final int TIME = 1;
  // A number's bits, or a place in points.
  private static final int VALUE = 2;
  private static final int START_AND_OUTPUT = 3;
  private static final int SEEN_AND_LINK = 4;
  private static final int FIELDS = 5;

  private static final long LOW_HALF = 0xffff_ffffL;
  private static final long HAS_POINT = 1L << 31;
  private static final int REMOVED = Integer.MAX_VALUE;
  private static final int CHUNK_BITS = 10;
  private static final int CHUNK_ROWS = 1 << CHUNK_BITS;
  private static final int MIN_CELLS = 16;
  private static final int ROWS_AT_HAND = 1 << 15;
  private static final int ROW_BYTES = 46;
  private static final int POINT_BYTES = 32;

  private long[][] chunks = new long[1][];
  // Chained by key alone, so that all the starts of a series are found together.
  private int[] heads = emptyHeads(MIN_CELLS);
  // Encoded histograms, each after its length.
  private List<byte[]> points = new ArrayList<>();
  private int size;
  private int removed;
  private int expected;

  // Guesses, by some bits of the key.
  private int[] atHand = new int[1];

  public int size() {
    return size;
  }

  public int find(long key, int start) {
    int row = expected;
    if (!is(row, key, start)) {
      // The row that ties a histogram together lies between those of its parts.
      row = is(row + 1, key, start) ? row + 1 : search(key, start);
    }
    expected = row + 1;
    return row;
  }

  /** Notes that the row will soon be wanted out of turn, by {@link #findAgain}. */
  public void keepAtHand(int row) {
    if (atHand.length == 1) {
      atHand = new int[ROWS_AT_HAND];
    }
    atHand[(int) key(row) & (atHand.length - 1)] = row;
  }

  /** As {@link #find}, and leaves the turn where it is. */
  public int findAgain(long key, int start) {
    int row = atHand[(int) key & (atHand.length - 1)];
    if (!is(row, key, start)) {
      row = search(key, start);
    }
    return row;
  }

  /** The first row of a series, or {@link #NONE}. Their order means nothing. */
  public int first(long key) {
    return seek(heads[cell(key)], key);
  }

  public int next(int row) {
    return seek((int) get(row, SEEN_AND_LINK), key(row));
  }

  /** Adds a row with a time and a value of 0. */
  public int add(long key, int start, int output) {
    int chunk = size >>> CHUNK_BITS;
    if (chunk == chunks.length) {
      chunks = Arrays.copyOf(chunks, 2 * chunk);
    }
    if (chunks[chunk] == null) {
      chunks[chunk] = new long[CHUNK_ROWS * FIELDS];
    }
    int row = size++;
    set(row, KEY, key);
    set(row, TIME, 0);
    set(row, VALUE, 0);
    set(row, START_AND_OUTPUT, (long) start << 32 | output);
    set(row, SEEN_AND_LINK, 0);
    if (size > heads.length + heads.length / 2) {
      reindex();
    } else {
      link(row);
    }
    return row;
  }

  public long key(int row) {
    return get(row, KEY);
  }

  /** A hash of the start time; 0 for none. */
  public int start(int row) {
    return (int) (get(row, START_AND_OUTPUT) >>> 32);
  }

  public void setStart(int row, int start) {
    set(row, START_AND_OUTPUT, (long) start << 32 | (get(row, START_AND_OUTPUT) & LOW_HALF));
  }

  public int output(int row) {
    return (int) get(row, START_AND_OUTPUT) & Integer.MAX_VALUE;
  }

  public void setOutput(int row, int output) {
    set(row, START_AND_OUTPUT, (get(row, START_AND_OUTPUT) & ~(long) Integer.MAX_VALUE) | output);
  }

  /** About how much memory the row takes. */
  public int bytes(int row) {
    int pointBytes = hasPoint(row) ? Bytes.getInt(points.get((int) valueBits(row)), 0) : 0;
    return ROW_BYTES + (pointBytes == 0 ? 0 : POINT_BYTES + pointBytes + pointBytes / 4);
  }

  public long timeNanos(int row) {
    return get(row, TIME);
  }

  public void setTimeNanos(int row, long timeNanos) {
    set(row, TIME, timeNanos);
  }

  public long valueBits(int row) {
    return get(row, VALUE);
  }

  public void setValueBits(int row, long bits) {
    set(row, VALUE, bits);
  }

  /** No earlier than the row was last seen, and less than a second later. */
  public long seenMillis(int row) {
    return (get(row, SEEN_AND_LINK) >>> 32) * 1000 + 999;
  }

  public void see(int row, long epochSeconds) {
    set(row, SEEN_AND_LINK, epochSeconds << 32 | (get(row, SEEN_AND_LINK) & LOW_HALF));
  }

  /** Points the reader at the row's encoded histogram or the like, which may be empty. */
  public void readPoint(int row, ByteReader into) {
    if (!hasPoint(row)) {
      into.wrap(Bytes.EMPTY, 0, 0);
      return;
    }
    byte[] point = points.get((int) valueBits(row));
    into.wrap(point, Integer.BYTES, Bytes.getInt(point, 0));
  }

  public void setPoint(int row, byte[] source, int offset, int length) {
    if (!hasPoint(row)) {
      set(row, START_AND_OUTPUT, get(row, START_AND_OUTPUT) | HAS_POINT);
      setValueBits(row, points.size());
      points.add(Bytes.EMPTY);
    }
    byte[] point = points.get((int) valueBits(row));
    if (point.length < Integer.BYTES + length || point.length > 4 * (Integer.BYTES + length)) {
      // With room to spare, since counts take more bytes as they grow.
      point = new byte[Integer.BYTES + length + length / 4];
      points.set((int) valueBits(row), point);
    }
    Bytes.setInt(point, 0, length);
    System.arraycopy(source, offset, point, Integer.BYTES, length);
  }

  /** Writes all but the key and the output. */
  public void save(int row, ByteWriter out) {
    out.putInt(start(row));
    out.putInt((int) (get(row, SEEN_AND_LINK) >>> 32));
    out.putLong(timeNanos(row));
    out.putBoolean(hasPoint(row));
    if (hasPoint(row)) {
      byte[] point = points.get((int) valueBits(row));
      out.putSized(point, Integer.BYTES, Bytes.getInt(point, 0));
    } else {
      out.putLong(valueBits(row));
    }
  }

  /** Adds a row that {@link #save} wrote, and returns it. */
  public int load(long key, int output, ByteReader in) {
    int start = in.getInt();
    long seenSeconds = in.getInt() & LOW_HALF;
    long timeNanos = in.getLong();
    boolean hasPoint = in.getBoolean();
    int length = hasPoint ? in.getLength() : Long.BYTES;
    int offset = in.skip(length);
    int row = add(key, start, output);
    see(row, seenSeconds);
    setTimeNanos(row, timeNanos);
    if (hasPoint) {
      setPoint(row, in.array(), offset, length);
    } else {
      setValueBits(row, Bytes.getLong(in.array(), offset));
    }
    return row;
  }

  /** Marks a row for {@link #compact}, which must follow before any lookup. */
  public void remove(int row) {
    removed += isRemoved(row) ? 0 : 1;
    set(row, START_AND_OUTPUT, get(row, START_AND_OUTPUT) | REMOVED);
  }

  public boolean isRemoved(int row) {
    return output(row) == REMOVED;
  }

  /** Closes the gaps that removed rows left, keeping the order, and lets spare memory go. */
  public void compact() {
    if (removed == 0) {
      return;
    }
    List<byte[]> keptPoints = new ArrayList<>();
    int kept = 0;
    for (int row = 0; row < size; row++) {
      if (!isRemoved(row)) {
        if (hasPoint(row)) {
          keptPoints.add(points.get((int) valueBits(row)));
          setValueBits(row, keptPoints.size() - 1);
        }
        System.arraycopy(chunk(row), offset(row), chunk(kept), offset(kept), FIELDS);
        kept++;
      }
    }
    points = keptPoints;
    size = kept;
    removed = 0;
    Arrays.fill(chunks, (size + CHUNK_ROWS - 1) >>> CHUNK_BITS, chunks.length, null);
    reindex();
  }

  /** Follows the outputs to their new numbers. */
  public void renumberOutputs(int[] newNumbers) {
    for (int row = 0; row < size; row++) {
      setOutput(row, newNumbers[output(row)]);
    }
  }

  private boolean hasPoint(int row) {
    return (get(row, START_AND_OUTPUT) & HAS_POINT) != 0;
  }

  private boolean is(int row, long key, int start) {
    return row < size && key(row) == key && start(row) == start;
  }

  private int search(long key, int start) {
    int row = first(key);
    while (row != NONE && start(row) != start) {
      row = next(row);
    }
    return row;
  }

  private int seek(int from, long key) {
    int row = from;
    while (row != NONE && key(row) != key) {
      row = (int) get(row, SEEN_AND_LINK);
    }
    return row;
  }

  private void reindex() {
    int cells = Math.max(MIN_CELLS, 2 * Integer.highestOneBit(size - size / 3));
    if (cells == heads.length) {
      Arrays.fill(heads, NONE);
    } else {
      heads = emptyHeads(cells);
    }
    for (int row = 0; row < size; row++) {
      link(row);
    }
  }

  private void link(int row) {
    int cell = cell(key(row));
    set(row, SEEN_AND_LINK, (get(row, SEEN_AND_LINK) & ~LOW_HALF) | (heads[cell] & LOW_HALF));
    heads[cell] = row;
  }

  private static int[] emptyHeads(int cells) {
    int[] heads = new int[cells];
    Arrays.fill(heads, NONE);
    return heads;
  }

  private int cell(long key) {
    return (int) key & (heads.length - 1);
  }

  private long get(int row, int field) {
    return chunk(row)[offset(row) + field];
  }

  private void set(int row, int field, long value) {
    chunk(row)[offset(row) + field] = value;
  }

  private long[] chunk(int row) {
    return chunks[row >>> CHUNK_BITS];
  }

  private static int offset(int row) {
    return (row & (CHUNK_ROWS - 1)) * FIELDS;
  }
}
