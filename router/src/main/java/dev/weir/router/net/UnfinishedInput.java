package dev.weir.router.net;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A budget for the bytes of handshakes, headers and lines that have begun and not ended. */
final class UnfinishedInput<T> {
  private final long maxBytes;
  private final Map<T, Integer> bytesOldestFirst = new LinkedHashMap<>();
  private long totalBytes;

  UnfinishedInput(long maxBytes) {
    this.maxBytes = maxBytes;
  }

  /** Notes all that a holder now has, and returns those who must go to make room. */
  synchronized List<T> hold(T holder, int bytes) {
    Integer before = bytesOldestFirst.put(holder, bytes);
    totalBytes += bytes - (before == null ? 0 : before);
    if (totalBytes <= maxBytes) {
      return List.of();
    }
    List<T> evicted = new ArrayList<>();
    while (totalBytes > maxBytes) {
      T oldest = bytesOldestFirst.keySet().iterator().next();
      release(oldest);
      evicted.add(oldest);
    }
    return evicted;
  }

  synchronized void release(T holder) {
    Integer bytes = bytesOldestFirst.remove(holder);
    totalBytes -= bytes == null ? 0 : bytes;
  }
}
