package dev.weir.router.route.internal.labels;

import dev.weir.router.cache.Cached;

/** The labels of a sender or a point, sorted by name, and what has been worked out from them. */
public final class LabelList extends Cached {
  public final LabelRows rows;
  public int from;
  public int to;

  /** A hash of every attribute, even those that made no label, whatever their order. */
  public long identity;

  /** The sum of its rows' hashes. */
  public long labelsHash;

  /** The share of {@link #identity} that comes from replica labels. */
  public long replicaIdentity;

  /** The share that comes from {@code le}. */
  public long boundIdentity;

  /** The share that comes from {@link Attributes#distinguish}. */
  public long unlabelledIdentity;

  /** The labels' {@link LabelName#roleBits} together. */
  public long roleBits;

  /** A bit for each name. Lists with no bit in common have no name in common. */
  long nameBits;

  /** Whether it had more attributes than can be taken. */
  public boolean overfull;

  /** For a sender: new for each request, and each time that it is named. */
  public long serial;

  /** For a point: the label set that it last gave. */
  public final Definition labelSet = new Definition();

  /** The labels that last mattered to a decision; see {@code DecisionCache}. */
  public int part;

  public long partKey;

  public LabelList(LabelRows rows) {
    this.rows = rows;
  }

  public boolean sharesNameWith(LabelList other) {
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
  public int rowOf(LabelName name) {
    for (int row = from; row < to; row++) {
      if (rows.name(row).hash == name.hash) {
        return row;
      }
    }
    return -1;
  }
}
