package dev.weir.common.rules;

import java.util.Arrays;
import java.util.List;

/** Finds which of many pieces start at a place in a value, one table read for each byte. */
final class PieceTrie {
  static final int ROOT = 0;
  static final int NONE = -1;

  // Column 0 of a node holds the piece that ends there; bytes in no piece have no column.
  private final char[] columnOfByte = new char[256];
  private final int[] cells;

  /** The pieces are distinct, and are known by their positions in the list. */
  PieceTrie(List<byte[]> pieces) {
    int width = 1;
    int bytes = 0;
    for (byte[] piece : pieces) {
      bytes += piece.length;
      for (byte b : piece) {
        if (columnOfByte[b & 0xFF] == 0) {
          columnOfByte[b & 0xFF] = (char) width++;
        }
      }
    }
    int[] table = new int[(bytes + 1) * width];
    Arrays.fill(table, NONE);
    int used = width;
    for (int id = 0; id < pieces.size(); id++) {
      int node = ROOT;
      for (byte b : pieces.get(id)) {
        int cell = node + columnOfByte[b & 0xFF];
        if (table[cell] == NONE) {
          table[cell] = used;
          used += width;
        }
        node = table[cell];
      }
      table[node] = id;
    }
    cells = Arrays.copyOf(table, used);
  }

  /** Returns the node that {@code b} leads to, or {@link #NONE}. */
  int next(int node, byte b) {
    int column = columnOfByte[b & 0xFF];
    return column == 0 ? NONE : cells[node + column];
  }

  /** Returns the piece that ends at this node, or {@link #NONE}. */
  int pieceAt(int node) {
    return cells[node];
  }
}
