package dev.weir.router.listen;

/**
 * Counts since the start, and the state now.
 *
 * @param connections open now, on all listeners
 * @param requestBytes the memory that requests take while they are read and decoded
 * @param kernelDroppedDatagrams UDP datagrams that found the socket's buffer full
 * @param unacknowledgedLineBytes StatsD and Graphite batches that no aggregator has yet taken
 */
public record ListenerStats(
    int connections,
    long requestBytes,
    long statsdLines,
    long graphiteLines,
    long kernelDroppedDatagrams,
    long unacknowledgedLineBytes) {}
