package dev.weir.common.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.bytes.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * An aggregator's answer to a message that it should log: empty once it has, or else the reason why
 * not. Unlike a failed call, a refusal shows that the aggregator is up.
 */
public final class Receipt {
  private static final String TOO_LARGE = "too large for the aggregator's memory: ";

  private Receipt() {}

  public static void logged(Reply reply) {
    reply.succeeded(Bytes.EMPTY);
  }

  public static void refuse(Reply reply, String reason) {
    reply.succeeded(reason.getBytes(UTF_8));
  }

  public static @Nullable String refusal(byte[] answer) {
    return answer.length == 0 ? null : new String(answer, UTF_8);
  }

  /** Refuses a message for good. */
  public static void refuseTooLarge(Reply reply, long bytes, long limitBytes) {
    refuse(
        reply,
        TOO_LARGE
            + bytes
            + " bytes, where it takes "
            + limitBytes
            + "; send fewer points at a time, or give aggregators more memory");
  }

  /** Whether sending the same message again is of no use. */
  public static boolean isTooLarge(String refusal) {
    return refusal.startsWith(TOO_LARGE);
  }
}
