package dev.weir.aggregator.write.queue;

import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The committed flushes that still have batches to deliver. Safe on any thread. */
public final class Backlog {
  /** Returned in place of a flush id. */
  public static final long NONE = Long.MAX_VALUE;

  private final TreeMap<Long, QueuedFlush> flushes = new TreeMap<>();
  private long lastFlushId;
  private long bytes;
  private long samples;

  // What an earlier run left, for as long as it is exempt from a lower limit.
  private long inheritedBytes;
  private long lastInheritedId = -1;

  Backlog() {}

  /** The highest id ever committed, delivered or not. */
  public synchronized long lastFlushId() {
    return lastFlushId;
  }

  /** The lowest id above the given one, or {@link #NONE}. */
  public synchronized long flushAfter(long flushId) {
    Long next = flushes.higherKey(flushId);
    return next == null ? NONE : next;
  }

  public long oldestFlushId() {
    return flushAfter(-1);
  }

  public synchronized long bytes() {
    return bytes;
  }

  public synchronized long samples() {
    return samples;
  }

  /** How long the oldest flush has waited; 0 if none does. */
  public synchronized long oldestAgeMillis(long nowMillis) {
    Map.Entry<Long, QueuedFlush> oldest = flushes.firstEntry();
    return oldest == null ? 0 : Math.max(0, nowMillis - oldest.getValue().committedMillis);
  }

  synchronized void noteId(long flushId) {
    lastFlushId = Math.max(lastFlushId, flushId);
  }

  synchronized void add(QueuedFlush flush) {
    flushes.put(flush.id, flush);
    noteId(flush.id);
    bytes += flush.diskBytes;
    samples += flush.pendingSamples;
  }

  synchronized @Nullable QueuedFlush get(long flushId) {
    return flushes.get(flushId);
  }

  /** Marks all flushes so far as left by an earlier run, whose limit may have been higher. */
  synchronized void markInherited() {
    inheritedBytes = bytes;
    lastInheritedId = lastFlushId;
  }

  /**
   * The oldest flush while there are more bytes than allowed, but never the newest.
   *
   * <p>A queue that began over the limit keeps those flushes, and their size is its limit until it
   * has drained. Later flushes make room meanwhile.
   */
  synchronized @Nullable QueuedFlush excess(long maxBytes) {
    boolean drained = bytes <= maxBytes && oldestFlushId() > lastInheritedId;
    if (drained || inheritedBytes <= maxBytes) {
      inheritedBytes = 0;
      lastInheritedId = -1;
    }
    if (bytes <= Math.max(maxBytes, inheritedBytes)) {
      return null;
    }
    long oldest = flushAfter(lastInheritedId);
    return oldest < flushes.lastKey() ? flushes.get(oldest) : null;
  }

  synchronized void settle(QueuedFlush flush, int settledSamples) {
    flush.pendingSamples -= settledSamples;
    samples -= settledSamples;
  }

  synchronized void remove(QueuedFlush flush) {
    flushes.remove(flush.id);
    bytes -= flush.diskBytes;
    samples -= flush.pendingSamples;
  }
}
