package dev.weir.cli.simulation;

/** A promise broken on purpose, to show that the simulation notices. */
enum Sabotage {
  NONE,
  /** The log is acknowledged without having been synced. */
  UNSYNCED_LOG,
  /** Requests carry no id, so resent deltas are not recognised. */
  NO_DEDUPLICATION
}
