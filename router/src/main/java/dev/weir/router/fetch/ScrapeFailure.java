package dev.weir.router.fetch;

import java.util.Locale;

/** Why a scrape gave nothing. The message holds no secret. */
public final class ScrapeFailure extends Exception {
  private static final long serialVersionUID = 1;

  /** The {@code reason} label of {@code weir_scrape_failures_total}. */
  public enum Reason {
    CONNECTION,
    TLS,
    CREDENTIALS,
    TIMEOUT,
    STATUS,
    REDIRECT,
    BODY_SIZE_LIMIT,
    SAMPLE_LIMIT,
    MALFORMED,
    OVERLOADED;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private final Reason reason;

  public ScrapeFailure(Reason reason, String message) {
    super(message, null, false, false);
    this.reason = reason;
  }

  public Reason reason() {
    return reason;
  }
}
