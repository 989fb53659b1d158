package dev.weir.aggregator.write.send;

/**
 * How an attempt ended.
 *
 * @param status the HTTP status, or {@link #NO_ANSWER}
 * @param reason the store's words or the error's, on one line and fit for a log
 * @param retryAfterMillis 0 if the store named no wait
 * @param written the samples and histograms that a 2.0 store says it kept, or {@link #UNSAID}
 */
public record StoreResponse(int status, String reason, long retryAfterMillis, long written) {
  public static final int NO_ANSWER = 0;
  public static final long UNSAID = -1;

  public static StoreResponse of(int status, String reason) {
    return new StoreResponse(status, reason, 0, UNSAID);
  }

  public static StoreResponse failed(String reason) {
    return of(NO_ANSWER, reason);
  }

  boolean succeeded() {
    return status / 100 == 2;
  }

  /** Whether Mimir or Cortex discarded a standby replica. Other stores mean success by a 202. */
  boolean deduplicated() {
    return status == 202 && reason.contains("replicas did not m");
  }

  /** Whether a smaller request may pass. Mimir has two more ways to say so. */
  boolean tooLarge() {
    return status == 413
        || (status == 400 && reason.contains("max-write-message-size"))
        || (status / 100 != 2 && reason.contains("ingestion burst size limit"));
  }

  /** Whether the fault is in the batch, so that no later attempt can succeed. */
  boolean refusesBatch() {
    return switch (status) {
      // A wrong URL or credential, which the operator can mend, or a passing state.
      case 401, 402, 403, 404, 405, 407, 408, 415, 421, 423, 425, 426, 429, 431, 499 -> false;
      // Prometheus 2 says this with a 500, and retrying would block the tenant for good.
      case 500 -> reason.contains("native histograms are disabled");
      default -> status / 100 == 4;
    };
  }

  String describe() {
    if (status == NO_ANSWER) {
      return reason;
    }
    return "HTTP " + status + (reason.isEmpty() ? "" : ": " + reason) + advice();
  }

  private String advice() {
    return switch (status) {
      case 301, 302, 303, 307, 308 -> " (redirects are not followed; set url to the final address)";
      case 401, 403 -> " (check the credentials, and that the store allows this tenant)";
      case 404, 405 -> " (check the url's path, and that the store's receiver is turned on)";
      case 413 -> " (one sample alone is over the store's limit on a request's size)";
      default -> adviceOnLimits();
    };
  }

  private String adviceOnLimits() {
    if (reason.contains("timestamp-too-old") || reason.contains("out of bounds")) {
      return " (to keep a backlog this old, give the store an out_of_order_time_window)";
    }
    if (reason.contains("max-label-names-per-series")) {
      return " (drop labels, or raise the store's max_label_names_per_series)";
    }
    return reason.contains("max-series-per-user")
        ? " (roll more up, or raise the store's max_global_series_per_user)"
        : "";
  }
}
