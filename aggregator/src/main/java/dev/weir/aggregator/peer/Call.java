package dev.weir.aggregator.peer;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.cluster.Receipt;
import dev.weir.common.cluster.Reply;
import dev.weir.common.cluster.Transport;
import org.jspecify.annotations.Nullable;

/** A call whose outcome the applier's thread picks up when it next looks. */
final class Call implements Reply {
  private static final long TIMEOUT_MILLIS = 5_000;
  private static final int BYTES_PER_EXTRA_MILLI = 5_000;

  private final long startedMillis;
  private volatile byte @Nullable [] answer;
  private volatile boolean done;

  private Call(long startedMillis) {
    this.startedMillis = startedMillis;
  }

  static Call start(Transport transport, String address, ByteWriter message, long nowMillis) {
    Call call = new Call(nowMillis);
    long timeout = TIMEOUT_MILLIS + message.size() / BYTES_PER_EXTRA_MILLI;
    transport.call(address, message.array(), message.size(), timeout, call);
    return call;
  }

  boolean done() {
    return done;
  }

  /** Null unless the call succeeded. */
  byte @Nullable [] answer() {
    return answer;
  }

  /** Whether the peer has the message in its log. */
  boolean logged() {
    byte[] receipt = answer;
    return receipt != null && Receipt.refusal(receipt) == null;
  }

  /** Whether the peer will never take a message of this size. */
  boolean tooLarge() {
    String refusal = refusal();
    return refusal != null && Receipt.isTooLarge(refusal);
  }

  /** Null unless the peer answered, and refused. */
  @Nullable String refusal() {
    byte[] receipt = answer;
    return receipt == null ? null : Receipt.refusal(receipt);
  }

  /** Whether it has ended, and started at least so long ago. A clock set back counts too. */
  boolean doneAndOlderThan(long ageMillis, long nowMillis) {
    return done && Math.abs(nowMillis - startedMillis) >= ageMillis;
  }

  @Override
  public void succeeded(byte[] bytes) {
    answer = bytes;
    done = true;
  }

  @Override
  public void failed(String reason) {
    done = true;
  }
}
