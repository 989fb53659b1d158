package dev.weir.aggregator.write.send;

/**
 * How one store is written to, apart from how it is reached.
 *
 * @param name names its directory
 * @param v2 whether to try remote write 2.0 first
 * @param maxInFlight requests at a time, for one tenant
 */
public record Destination(
    String name, boolean v2, int maxSamplesPerRequest, long maxQueueBytes, int maxInFlight) {
  /** Names one tenant at this destination, the same on every aggregator. */
  public String laneName(String tenant) {
    return name + "/" + tenant;
  }
}
