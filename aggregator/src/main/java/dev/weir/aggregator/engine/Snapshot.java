package dev.weir.aggregator.engine;

/**
 * The format of saved state, which says nothing of shards: a magic number and a version, then
 * blocks, each its length and whole records. A record starts with one of the codes below.
 */
final class Snapshot {
  static final int MAGIC = 0x474e4557;
  static final int VERSION = 2;

  /** Without {@link #COMPACT_OUTPUT}. It is what a peer is sent, since any release reads it. */
  static final int FIRST_VERSION = 1;

  static final int END = 0;

  /** The time, the slots' history and the senders. */
  static final int HISTORY = 1;

  /** Metrics, plans and outputs are each numbered from 0, in the order of their records. */
  static final int METRIC = 2;

  static final int PLAN = 3;

  /** The numbers of its metric and its plan, then the output. */
  static final int OUTPUT = 4;

  /** The number of its output, its key, then the row. */
  static final int ROW = 5;

  /** A key and an entry of the cold store. */
  static final int COLD_ENTRY = 6;

  /**
   * The numbers of its metric and its plan; one more than the number of an output that has the same
   * labels but for its name, or 0; then the output, without labels if it has those.
   */
  static final int COMPACT_OUTPUT = 7;

  /**
   * The slots' fences, if any has one. It follows {@link #END} in the last block, where the first
   * release does not look.
   */
  static final int TAKEOVERS = 16;

  private Snapshot() {}
}
