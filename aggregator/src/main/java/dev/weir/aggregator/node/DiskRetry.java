package dev.weir.aggregator.node;

import java.io.IOException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Paces the retries of one activity while the disk fails it, and logs both ends of that. */
final class DiskRetry {
  private static final Logger LOG = LoggerFactory.getLogger(DiskRetry.class);
  private static final long REPORT_EVERY_MILLIS = 30_000;

  private final String activity;
  private final long retryMillis;
  private volatile boolean failing;
  private boolean reported;
  private long failedMillis;
  private long reportedMillis;

  DiskRetry(String activity, long retryMillis) {
    this.activity = activity;
    this.retryMillis = retryMillis;
  }

  boolean failing() {
    return failing;
  }

  boolean mayTry(long nowMillis) {
    return !failing || Math.abs(nowMillis - failedMillis) >= retryMillis;
  }

  void failed(IOException cause, long nowMillis) {
    failing = true;
    failedMillis = nowMillis;
    if (Math.abs(nowMillis - reportedMillis) >= REPORT_EVERY_MILLIS) {
      reported = true;
      reportedMillis = nowMillis;
      LOG.error("Cannot {}, and will keep trying: {}", activity, cause.getMessage());
    }
  }

  void succeeded() {
    failing = false;
    if (reported) {
      reported = false;
      LOG.info("Can {} again", activity);
    }
  }
}
