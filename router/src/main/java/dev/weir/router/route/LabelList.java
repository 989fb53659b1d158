package dev.weir.router.route;

import dev.weir.router.cache.Cached;

/** The labels of a sender or a point, sorted by name, and what has been worked out from them. */
final class LabelList extends Cached {
  final LabelRows rows;
  int from;
  int to;

  /** A hash of every attribute, even those that made no label, whatever their order. */
  long identity;

  /** The labels' {@link LabelName#roleBits} together. */
  long roleBits;

  /** A bit for each name. Lists with no bit in common have no name in common. */
  long nameBits;

  /** Whether it had more attributes than can be taken. */
  boolean overfull;

  /** For a sender: new for each request, and each time that it is named. */
  long serial;

  /** For a point: the label set that it last gave. */
  final Definition labelSet = new Definition();

  /** The labels that last mattered to a decision; see {@link Decisions}. */
  int part;

  long partKey;

  LabelList(LabelRows rows) {
    this.rows = rows;
  }

  boolean sharesNameWith(LabelList other) {
    if ((nameBits & other.nameBits) == 0) {
      return false;
    }
    for (int row = other.from; row < other.to; row++) {
      if (rowOf(other.rows.name(row)) >= 0) {
        return true;
      }
    }
    return false;
  }

  /** The row with that name, or -1. */
  int rowOf(LabelName name) {
    for (int row = from; row < to; row++) {
      if (rows.name(row).hash == name.hash) {
        return row;
      }
    }
    return -1;
  }
}
