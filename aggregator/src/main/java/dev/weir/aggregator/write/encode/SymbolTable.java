package dev.weir.aggregator.write.encode;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.hash.Hashes;
import java.util.Arrays;

/** The table of strings in a 2.0 request, written straight into the request as it grows. */
final class SymbolTable {
  private static final int REQUEST_SYMBOLS = 4;

  private final ByteWriter request;
  private int[] offsets = new int[64];
  private int[] lengths = new int[64];
  // Each slot holds a symbol's number plus one, or 0.
  private int[] slots = new int[128];
  private int size;

  SymbolTable(ByteWriter request) {
    this.request = request;
  }

  /** Starts a table in the emptied request, with the empty string that must come first. */
  void reset() {
    request.clear();
    Arrays.fill(slots, 0);
    size = 0;
    numberOf(Bytes.EMPTY, 0, 0);
  }

  int numberOf(byte[] text, int offset, int length) {
    int slot = find(text, offset, length);
    if (slots[slot] != 0) {
      return slots[slot] - 1;
    }
    Protobuf.putBytes(request, REQUEST_SYMBOLS, text, offset, length);
    offsets[size] = request.size() - length;
    lengths[size] = length;
    slots[slot] = ++size;
    if (size == offsets.length) {
      grow();
    }
    return size - 1;
  }

  private int find(byte[] text, int offset, int length) {
    int mask = slots.length - 1;
    int slot = (int) Hashes.of(text, offset, length) & mask;
    while (slots[slot] != 0 && !matches(slots[slot] - 1, text, offset, length)) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private boolean matches(int number, byte[] text, int offset, int length) {
    int at = offsets[number];
    return Arrays.equals(request.array(), at, at + lengths[number], text, offset, offset + length);
  }

  private void grow() {
    offsets = Arrays.copyOf(offsets, size * 2);
    lengths = Arrays.copyOf(lengths, size * 2);
    slots = new int[size * 4];
    for (int number = 0; number < size; number++) {
      slots[find(request.array(), offsets[number], lengths[number])] = number + 1;
    }
  }
}
