package dev.weir.common.relabel;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.hash.Hashes;
import dev.weir.common.memory.internal.Heap;
import java.util.Arrays;

/**
 * Remembers what each step made of each text, in one array of bytes. When full it starts again
 * empty, which keeps it bounded at no cost to a hit. The accessors read the entry last found or
 * added.
 */
final class ResultCache {
  private static final int MAX_ENTRIES = 1 << 18;
  private static final int MAX_BYTES = Heap.scaled(16 << 20);

  // An entry is these fields, then the text, the label's name and the label's value.
  private static final int STEP = 0;
  private static final int TEXT_LENGTH = 4;
  private static final int NAME_LENGTH = 8;
  private static final int VALUE_LENGTH = 12;
  private static final int MATCHED = 16;
  private static final int HEADER_BYTES = 17;

  private final ByteWriter entries = new ByteWriter();
  // An entry's offset plus one, so that 0 is a free slot.
  private int[] slots = new int[64];
  private int count;
  private int current;
  private int steps;

  /** A number that no other step of this cache has. */
  int newStep() {
    return steps++;
  }

  boolean find(int step, byte[] text, int offset, int length) {
    int slot = slots[slotOf(step, text, offset, length)];
    current = slot - 1;
    return slot != 0;
  }

  void add(int step, byte[] text, int offset, int length, StepResult result) {
    if (count == MAX_ENTRIES || entries.size() > MAX_BYTES) {
      entries.clear();
      Arrays.fill(slots, 0);
      count = 0;
    } else if (count * 2 == slots.length) {
      grow();
    }
    byte[] name = result.name().getBytes(UTF_8);
    byte[] value = result.value().getBytes(UTF_8);
    current = entries.size();
    slots[slotOf(step, text, offset, length)] = current + 1;
    count++;
    entries.putInt(step);
    entries.putInt(length);
    entries.putInt(name.length);
    entries.putInt(value.length);
    entries.putBoolean(result.matched());
    entries.put(text, offset, length);
    entries.put(name);
    entries.put(value);
  }

  byte[] bytes() {
    return entries.array();
  }

  boolean matched() {
    return bytes()[current + MATCHED] != 0;
  }

  int nameOffset() {
    return current + HEADER_BYTES + field(current, TEXT_LENGTH);
  }

  int nameLength() {
    return field(current, NAME_LENGTH);
  }

  int valueOffset() {
    return nameOffset() + nameLength();
  }

  int valueLength() {
    return field(current, VALUE_LENGTH);
  }

  private int field(int entry, int field) {
    return Bytes.getInt(bytes(), entry + field);
  }

  private int slotOf(int step, byte[] text, int offset, int length) {
    int mask = slots.length - 1;
    int slot = (int) Hashes.combine(step, Hashes.of(text, offset, length)) & mask;
    while (slots[slot] != 0 && !holds(slots[slot] - 1, step, text, offset, length)) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private boolean holds(int entry, int step, byte[] text, int offset, int length) {
    int from = entry + HEADER_BYTES;
    return field(entry, STEP) == step
        && Arrays.equals(
            bytes(), from, from + field(entry, TEXT_LENGTH), text, offset, offset + length);
  }

  private void grow() {
    int[] old = slots;
    slots = new int[old.length * 2];
    for (int slot : old) {
      if (slot != 0) {
        int entry = slot - 1;
        slots[
                slotOf(
                    field(entry, STEP), bytes(), entry + HEADER_BYTES, field(entry, TEXT_LENGTH))] =
            slot;
      }
    }
  }
}
