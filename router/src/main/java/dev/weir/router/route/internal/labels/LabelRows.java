package dev.weir.router.route.internal.labels;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.labels.Labels;
import java.util.Arrays;

/** The labels of many lists, a row each. A {@link LabelList} is a run of rows. */
public final class LabelRows {
  private static final int NAME = 0;
  private static final int VALUE_AT = 1;
  private static final int FLAGS = 2;
  private static final int FIELDS = 3;
  private static final int MAX_TEXT_BYTES = 1 << 20;
  private static final int MAX_ROWS = 1 << 16;

  final LabelNameCache names;

  // Each value follows its length in 16 bits, as labels are encoded.
  private final ByteWriter text = new ByteWriter();
  private int[] fields = new int[64 * FIELDS];
  private long[] hashes = new long[64];
  private int size;

  public LabelRows(LabelNameCache names) {
    this.names = names;
  }

  public int size() {
    return size;
  }

  public int textBytes() {
    return text.size();
  }

  public boolean isFull() {
    return size >= MAX_ROWS || text.size() >= MAX_TEXT_BYTES || names.isFull();
  }

  public void clear() {
    size = 0;
    text.clear(4 * MAX_TEXT_BYTES);
    if (names.isFull()) {
      names.clear();
    }
  }

  /** Makes room for a row, which is then {@link #set}. */
  void insert(int row) {
    if (size == hashes.length) {
      hashes = Arrays.copyOf(hashes, 2 * size);
      fields = Arrays.copyOf(fields, 2 * size * FIELDS);
    }
    for (int to = size++; to > row; to--) {
      move(to - 1, to);
    }
  }

  /** A value too long to encode is cut, and is then still longer than any limit allows. */
  public void set(
      int row, LabelName name, byte[] value, int offset, int length, long hash, int flags) {
    int stored = Math.min(length, Labels.MAX_BYTES);
    int at = text.reserve(Short.BYTES + stored);
    Bytes.setU16(text.array(), at, stored);
    System.arraycopy(value, offset, text.array(), at + Short.BYTES, stored);
    fields[row * FIELDS + NAME] = name.id();
    fields[row * FIELDS + VALUE_AT] = at + Short.BYTES;
    fields[row * FIELDS + FLAGS] = flags;
    hashes[row] = hash;
  }

  void move(int from, int to) {
    fields[to * FIELDS + NAME] = fields[from * FIELDS + NAME];
    fields[to * FIELDS + VALUE_AT] = fields[from * FIELDS + VALUE_AT];
    fields[to * FIELDS + FLAGS] = fields[from * FIELDS + FLAGS];
    hashes[to] = hashes[from];
  }

  public void truncate(int rows) {
    size = rows;
  }

  public LabelName name(int row) {
    return names.get(fields[row * FIELDS + NAME]);
  }

  /** The array that holds the values, until the next change. */
  public byte[] text() {
    return text.array();
  }

  public int valueOffset(int row) {
    return fields[row * FIELDS + VALUE_AT];
  }

  public int valueLength(int row) {
    return Bytes.getU16(text.array(), valueOffset(row) - Short.BYTES);
  }

  /** The label's part in an output's hashes. */
  public long hash(int row) {
    return hashes[row];
  }

  /** Tests for one of the flags of {@code Attributes}. */
  public boolean is(int row, int flag) {
    return (fields[row * FIELDS + FLAGS] & flag) != 0;
  }

  public void encode(int row, ByteWriter out) {
    ByteWriter name = name(row).encoded;
    out.put(name.array(), 0, name.size());
    out.put(text.array(), valueOffset(row) - Short.BYTES, Short.BYTES + valueLength(row));
  }

  public void putInto(int row, Labels labels) {
    LabelName name = name(row);
    labels.put(
        name.bytes(), name.offset(), name.length(), text(), valueOffset(row), valueLength(row));
  }
}
