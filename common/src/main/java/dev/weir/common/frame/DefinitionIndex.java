package dev.weir.common.frame;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.bytes.MalformedException;
import java.util.Arrays;

/**
 * Where, in the share being read, each family or label set is defined. Ids are the request's, so a
 * share may have few and high ones: the memory follows their number, and not their size.
 */
final class DefinitionIndex {
  private static final int MIN_CELLS = 64;
  private static final int SMALL_SHARES_TO_SHRINK = 64;

  // From the start of a definition.
  private static final int IDENTITY = 0;
  private static final int PLACEMENT = 8;
  private static final int BODY = 16;

  private final ByteReader body = new ByteReader();
  private byte[] bytes = Bytes.EMPTY;
  // Open addressing. A cell holds an id, then the offset of its definition, which is never 0.
  private long[] cells = new long[MIN_CELLS];
  private int size;
  private int smallShares;

  /** Forgets the share before. */
  void clear() {
    // Small shares must not pay for the table that a large one left, nor mixed ones for new tables.
    smallShares = cells.length > Math.max(MIN_CELLS, 16 * size) ? smallShares + 1 : 0;
    if (smallShares > SMALL_SHARES_TO_SHRINK) {
      cells = new long[MIN_CELLS];
    } else if (size > 0) {
      Arrays.fill(cells, 0);
    }
    size = 0;
  }

  void define(ByteReader in) {
    int id = in.getInt();
    int at = in.skip(BODY);
    in.skip(in.getLength());
    bytes = in.array();
    int cell = cellOf(id);
    size += cells[cell] == 0 ? 1 : 0;
    cells[cell] = (long) id << Integer.SIZE | at;
    if (size > cells.length / 2) {
      grow();
    }
  }

  /** Where the definition with this id is, for the methods below. */
  int find(int id) {
    int at = (int) cells[cellOf(id)];
    if (at == 0) {
      throw new MalformedException("id " + id + " is used and not defined");
    }
    return at;
  }

  long identity(int at) {
    return Bytes.getLong(bytes, at + IDENTITY);
  }

  long placement(int at) {
    return Bytes.getLong(bytes, at + PLACEMENT);
  }

  int offset(int at) {
    length(at);
    return body.position();
  }

  int length(int at) {
    body.wrap(bytes, at + BODY, bytes.length - at - BODY);
    return body.getLength();
  }

  private int cellOf(int id) {
    int mask = cells.length - 1;
    int cell = id & mask;
    while (cells[cell] != 0 && (int) (cells[cell] >>> Integer.SIZE) != id) {
      cell = (cell + 1) & mask;
    }
    return cell;
  }

  private void grow() {
    long[] old = cells;
    cells = new long[2 * old.length];
    for (long entry : old) {
      if (entry != 0) {
        cells[cellOf((int) (entry >>> Integer.SIZE))] = entry;
      }
    }
  }
}
