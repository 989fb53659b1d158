package dev.weir.common.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.bytes.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * An aggregator's answer to a message that it should log: empty once it has, or else the reason why
 * not. Unlike a failed call, a refusal shows that the aggregator is up.
 */
public final class Receipt {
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
}
