package dev.weir.aggregator.node;

import dev.weir.aggregator.disk.Disk;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Refuses samples while the volume still has room for what frees it again: a checkpoint, the
 * queue's next flush, and the aggregator's own records. A disk that did fill could write none of
 * these, and would stay full. The applier measures, and any thread may ask.
 */
final class DiskBudget {
  private static final Logger LOG = LoggerFactory.getLogger(DiskBudget.class);
  private static final long MEASURE_EVERY_MILLIS = 100;
  private static final long MOST_HEADROOM_BYTES = 256 << 20;
  // Refusals come and go as checkpoints free the log, and count as one spell.
  private static final long SHORT_FOR_MILLIS = 10_000;

  private final Disk disk;
  private final NodeOptions options;
  private final AtomicBoolean refused = new AtomicBoolean();

  private volatile long totalBytes;
  private volatile long logEndLimit = Long.MAX_VALUE;
  private long measuredMillis;
  private long shortMillis;
  private boolean isShort;

  DiskBudget(Disk disk, NodeOptions options) {
    this.disk = disk;
    this.options = options;
    totalBytes = disk.totalBytes();
    reportLowered("max_log_bytes", options.maxLogBytes(), maxLogBytes());
    reportLowered("max_hint_bytes", options.maxHintBytes(), maxHintBytes());
  }

  long maxLogBytes() {
    return Math.min(options.maxLogBytes(), totalBytes / 4);
  }

  long maxHintBytes() {
    return Math.min(options.maxHintBytes(), totalBytes / 5 * 2);
  }

  /** Whether samples may take the log up to this position. */
  boolean admits(long logEnd) {
    boolean fits = logEnd <= logEndLimit;
    if (!fits) {
      refused.set(true);
    }
    return fits;
  }

  /** Whether samples are being refused for want of room, or lately were. */
  boolean isShort() {
    return isShort;
  }

  void measure(long logEnd, long applied, long checkpointBytes, long nowMillis) {
    if (Math.abs(nowMillis - measuredMillis) < MEASURE_EVERY_MILLIS) {
      return;
    }
    measuredMillis = nowMillis;
    totalBytes = disk.totalBytes();
    long usable = disk.usableBytes();
    long reserve = checkpointBytes + Math.min(MOST_HEADROOM_BYTES, totalBytes / 10);
    // Whatever has yet to be applied may be copied to the spool, so it counts twice.
    logEndLimit = logEnd + (usable - reserve - (logEnd - applied)) / 2;
    if (refused.getAndSet(false) || usable < reserve) {
      shortMillis = nowMillis;
      if (!isShort) {
        LOG.error(
            "Refusing samples: {} has {} MiB free, and {} MiB are kept for checkpoints and"
                + " flushes. This ends by itself once hints and queues are delivered, or the"
                + " volume has grown",
            disk.describe(""),
            usable >> 20,
            reserve >> 20);
      }
      isShort = true;
    } else if (isShort && Math.abs(nowMillis - shortMillis) >= SHORT_FOR_MILLIS) {
      LOG.info("{} has room again", disk.describe(""));
      isShort = false;
    }
  }

  private void reportLowered(String key, long configured, long inForce) {
    if (inForce < configured) {
      LOG.warn(
          "aggregator.{} is lowered from {} to {}, to fit a volume of {} MiB",
          key,
          configured,
          inForce,
          totalBytes >> 20);
    }
  }
}
