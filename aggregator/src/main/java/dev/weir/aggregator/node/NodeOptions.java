package dev.weir.aggregator.node;

/**
 * The settings of one aggregator.
 *
 * @param index its place in the ring; it hands everything over while the ring is shorter
 * @param maxLogBytes samples are refused while the log is larger
 * @param maxHintBytes samples that would have to wait are refused while more than this do
 * @param handoverTimeoutMillis how long a silent peer is waited for
 * @param catchUpMillis the longest that windows stay open after an outage
 */
public record NodeOptions(
    int index,
    long checkpointIntervalMillis,
    long maxLogBytes,
    long maxHintBytes,
    long handoverTimeoutMillis,
    long catchUpMillis) {

  /** For an aggregator whose windows do not wait for a backlog. */
  public NodeOptions(
      int index,
      long checkpointIntervalMillis,
      long maxLogBytes,
      long maxHintBytes,
      long handoverTimeoutMillis) {
    this(index, checkpointIntervalMillis, maxLogBytes, maxHintBytes, handoverTimeoutMillis, 0);
  }
}
