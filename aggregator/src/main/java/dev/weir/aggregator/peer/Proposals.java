package dev.weir.aggregator.peer;

/** The way into the log for an aggregator's own decisions. */
@FunctionalInterface
public interface Proposals {
  /** Logs the record, trying for as long as it takes. */
  void propose(byte[] record);
}
