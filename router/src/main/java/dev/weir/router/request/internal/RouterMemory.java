package dev.weir.router.request.internal;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a router's part of the heap allows.
 *
 * @param threads how many decode requests; each has caches of its own
 * @param parsers how many parse each of StatsD, Graphite and scrapes, with caches likewise
 * @param bodyBytes for all requests as they were sent, and decompressed
 * @param decodedBytes for what all of them become, until the forwarder has copied it
 */
public record RouterMemory(
    int threads, int parsers, int maxRequestBytes, long bodyBytes, long decodedBytes) {
  private static final Logger LOG = LoggerFactory.getLogger(RouterMemory.class);
  private static final long HEAP_BYTES_PER_THREAD = 96 << 20;
  private static final long HEAP_BYTES_PER_PARSER = 128 << 20;
  private static final int MAX_LARGE_THREADS = 8;
  // A body is held twice while it is decompressed, and must leave room for others.
  private static final int HEAP_PER_REQUEST_BYTE = 10;

  /** Lowers the configured limit where the heap cannot honour it, and logs that. */
  public static RouterMemory of(long heapBytes, int maxRequestBytes) {
    int cores = Runtime.getRuntime().availableProcessors();
    int threads = (int) Math.max(1, Math.min(cores, heapBytes / HEAP_BYTES_PER_THREAD));
    int limit = (int) Math.min(maxRequestBytes, heapBytes / HEAP_PER_REQUEST_BYTE);
    if (limit < maxRequestBytes) {
      LOG.warn(
          "limits.max_request_bytes is lowered from {} to {}, which is what {} MiB of heap for"
              + " routing can hold. For larger requests, give the process more memory",
          maxRequestBytes,
          limit,
          heapBytes >> 20);
    }
    if (threads < cores) {
      LOG.info("Decoding on {} of {} cores; more would need a larger heap", threads, cores);
    }
    long bodyBytes = Math.max(heapBytes / 4, Math.min(4L * limit, heapBytes / 3));
    return new RouterMemory(threads, parsers(heapBytes), limit, bodyBytes, heapBytes / 4);
  }

  public static int parsers(long heapBytes) {
    int cores = Runtime.getRuntime().availableProcessors();
    return (int) Math.max(1, Math.min(cores, heapBytes / HEAP_BYTES_PER_PARSER));
  }

  /** How many more threads may decode large requests. Memory allows only a few of those at once. */
  public int largeThreads() {
    return Math.min(MAX_LARGE_THREADS, parsers);
  }
}
