package dev.weir.router.request;

import dev.weir.common.cluster.Receipt;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Why a whole request was not taken, in words for its sender. */
public final class Refusal extends Exception {
  /** How long a sender is asked to wait before it repeats a request. */
  public static final Duration RETRY_AFTER = Duration.ofSeconds(1);

  private static final long serialVersionUID = 1;

  /** Each transport has a status code for each. */
  public enum Kind {
    MALFORMED(DropReason.MALFORMED),
    UNSUPPORTED(DropReason.MALFORMED),
    INVALID_TENANT(DropReason.INVALID_TENANT),
    UNAUTHENTICATED(DropReason.UNAUTHENTICATED),
    FORBIDDEN(DropReason.FORBIDDEN_TENANT),
    TOO_LARGE(DropReason.TOO_LARGE),
    /** This router is full; the sender should retry. */
    BUSY(null),
    /** The request could not be delivered; the sender should retry. */
    UNAVAILABLE(null);

    private final @Nullable DropReason dropReason;

    Kind(@Nullable DropReason dropReason) {
      this.dropReason = dropReason;
    }

    public boolean isRetryable() {
      return dropReason == null;
    }
  }

  private final Kind kind;
  private final String explanation;

  public Refusal(Kind kind, String explanation) {
    super(explanation, null, false, false);
    this.kind = kind;
    this.explanation = explanation;
  }

  public static Refusal tooLarge(int limitBytes) {
    return new Refusal(
        Kind.TOO_LARGE,
        "the request, as sent or decompressed, is over the limit of "
            + limitBytes
            + " bytes; send smaller batches or raise limits.max_request_bytes");
  }

  /** For a reason that the forwarder gave. Most pass, but a request does not get smaller. */
  public static Refusal ofForwarding(String reason) {
    return new Refusal(Receipt.isTooLarge(reason) ? Kind.TOO_LARGE : Kind.UNAVAILABLE, reason);
  }

  public Kind kind() {
    return kind;
  }

  public String explanation() {
    return explanation;
  }

  /** Counts a final refusal as one drop, since nobody knows how many samples the request had. */
  public void count(Drops drops) {
    DropReason reason = kind.dropReason;
    if (reason != null && drops.count(reason, 1)) {
      drops.example(reason, "a whole request: " + explanation);
    }
  }
}
