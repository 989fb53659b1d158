package dev.weir.common.labels;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.hash.Hashes;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A reusable set of labels, sorted by name, holding its own copy of their UTF-8 bytes.
 *
 * <p>Encoded, each label is a 16-bit length and the name, then a 16-bit length and the value.
 */
public final class Labels {
  public static final String NAME = "__name__";

  /** The longest name or value that can be encoded. */
  public static final int MAX_BYTES = 0xffff;

  private static final int NAME_OFFSET = 0;
  private static final int NAME_LENGTH = 1;
  private static final int VALUE_LENGTH = 2;
  private static final int FIELDS = 3;

  // A value follows its name. Replaced labels stay here until clear().
  private final ByteWriter text = new ByteWriter();
  private int[] entries = new int[16 * FIELDS];
  private int size;

  /** Builds a set from alternating names and values. */
  public static Labels of(String... namesAndValues) {
    Labels labels = new Labels();
    for (int i = 0; i < namesAndValues.length; i += 2) {
      labels.put(namesAndValues[i], namesAndValues[i + 1]);
    }
    return labels;
  }

  public void clear() {
    text.clear();
    size = 0;
  }

  public int size() {
    return size;
  }

  /** The array that the offsets point into, until the next change. */
  public byte[] bytes() {
    return text.array();
  }

  public int nameOffset(int index) {
    return entries[index * FIELDS + NAME_OFFSET];
  }

  public int nameLength(int index) {
    return entries[index * FIELDS + NAME_LENGTH];
  }

  public int valueOffset(int index) {
    return nameOffset(index) + nameLength(index);
  }

  public int valueLength(int index) {
    return entries[index * FIELDS + VALUE_LENGTH];
  }

  public String name(int index) {
    return new String(bytes(), nameOffset(index), nameLength(index), UTF_8);
  }

  public String value(int index) {
    return new String(bytes(), valueOffset(index), valueLength(index), UTF_8);
  }

  public boolean nameIs(int index, byte[] name) {
    int at = nameOffset(index);
    return Arrays.equals(bytes(), at, at + nameLength(index), name, 0, name.length);
  }

  /** The label's index, or {@code -(insertion point) - 1} where there is none of that name. */
  public int indexOf(byte[] name, int offset, int length) {
    int low = 0;
    int high = size - 1;
    // The last label is tried first, since most sets are filled in order.
    for (int probe = high; low <= high; probe = (low + high) >>> 1) {
      int at = nameOffset(probe);
      int order =
          Arrays.compareUnsigned(
              bytes(), at, at + nameLength(probe), name, offset, offset + length);
      if (order == 0) {
        return probe;
      } else if (order < 0) {
        low = probe + 1;
      } else {
        high = probe - 1;
      }
    }
    return -low - 1;
  }

  public int indexOf(byte[] name) {
    return indexOf(name, 0, name.length);
  }

  public @Nullable String get(String name) {
    int index = indexOf(name.getBytes(UTF_8));
    return index < 0 ? null : value(index);
  }

  /** Sets a label. As in Prometheus, an empty value removes it. The sources may be this set's. */
  public void put(
      byte[] name, int nameOffset, int nameLength, byte[] value, int valueOffset, int valueLength) {
    int index = indexOf(name, nameOffset, nameLength);
    if (valueLength == 0) {
      if (index >= 0) {
        remove(index);
      }
      return;
    }
    if (index < 0) {
      index = -index - 1;
      openGap(index);
    }
    entries[index * FIELDS + NAME_OFFSET] = text.size();
    entries[index * FIELDS + NAME_LENGTH] = nameLength;
    entries[index * FIELDS + VALUE_LENGTH] = valueLength;
    text.put(name, nameOffset, nameLength);
    text.put(value, valueOffset, valueLength);
  }

  public void put(byte[] name, byte[] value, int valueOffset, int valueLength) {
    put(name, 0, name.length, value, valueOffset, valueLength);
  }

  public void put(String name, String value) {
    byte[] encoded = value.getBytes(UTF_8);
    put(name.getBytes(UTF_8), encoded, 0, encoded.length);
  }

  /** Copies one label from another set. */
  public void put(Labels from, int index) {
    put(
        from.bytes(),
        from.nameOffset(index),
        from.nameLength(index),
        from.bytes(),
        from.valueOffset(index),
        from.valueLength(index));
  }

  public void putAll(Labels from) {
    for (int i = 0; i < from.size; i++) {
      put(from, i);
    }
  }

  /** Becomes equal to another set. */
  public void copyFrom(Labels from) {
    text.clear();
    text.put(from.bytes(), 0, from.text.size());
    if (entries.length < from.entries.length) {
      entries = new int[from.entries.length];
    }
    System.arraycopy(from.entries, 0, entries, 0, from.size * FIELDS);
    size = from.size;
  }

  public void remove(int index) {
    size--;
    System.arraycopy(
        entries, (index + 1) * FIELDS, entries, index * FIELDS, (size - index) * FIELDS);
  }

  /** Appends the encoded form. No name or value may be longer than {@link #MAX_BYTES}. */
  public void encode(ByteWriter out) {
    for (int i = 0; i < size; i++) {
      encodeText(nameOffset(i), nameLength(i), out);
      encodeText(valueOffset(i), valueLength(i), out);
    }
  }

  /** Adds every label of an encoded set. */
  public void putEncoded(byte[] source, int offset, int length) {
    for (int at = offset; at < offset + length; ) {
      int nameLength = Bytes.getU16(source, at);
      int valueAt = at + 2 + nameLength + 2;
      int valueLength = Bytes.getU16(source, valueAt - 2);
      put(source, at + 2, nameLength, source, valueAt, valueLength);
      at = valueAt + valueLength;
    }
  }

  /** Returns a hash of the names and values, the same in every process. */
  public long hash() {
    long hash = 0;
    for (int i = 0; i < size(); i++) {
      long text = Hashes.of(bytes(), nameOffset(i), nameLength(i) + valueLength(i));
      hash += Hashes.combine(text, nameLength(i));
    }
    return hash;
  }

  public Map<String, String> toMap() {
    Map<String, String> map = new LinkedHashMap<>();
    for (int i = 0; i < size; i++) {
      map.put(name(i), value(i));
    }
    return map;
  }

  /** As PromQL writes a series: {@code name{a="b",c="d"}}. */
  @Override
  public String toString() {
    Map<String, String> map = toMap();
    String name = map.remove(NAME);
    StringBuilder out = new StringBuilder(name == null ? "" : name).append('{');
    String separator = "";
    for (Map.Entry<String, String> label : map.entrySet()) {
      String escaped =
          label.getValue().replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
      out.append(separator).append(label.getKey()).append("=\"").append(escaped).append('"');
      separator = ",";
    }
    return out.append('}').toString();
  }

  private void encodeText(int offset, int length, ByteWriter out) {
    if (length > MAX_BYTES) {
      throw new IllegalArgumentException("a label of " + length + " bytes cannot be encoded");
    }
    out.putU16(length);
    out.put(bytes(), offset, length);
  }

  private void openGap(int index) {
    if ((size + 1) * FIELDS > entries.length) {
      entries = Arrays.copyOf(entries, entries.length * 2);
    }
    System.arraycopy(
        entries, index * FIELDS, entries, (index + 1) * FIELDS, (size - index) * FIELDS);
    size++;
  }
}
