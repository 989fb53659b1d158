package dev.weir.cli.transport;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.common.base.Throwables;
import dev.weir.common.cluster.Reply;
import dev.weir.proto.cluster.Answer;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Status;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One stream to one address, from connecting until it breaks. Each has a gRPC channel of its own,
 * so that the next one resolves the name afresh and inherits no backoff.
 */
final class Connection {
  private static final int CONNECT_TIMEOUT_MILLIS = 2_000;

  private final String address;
  private final ManagedChannel channel;
  private final ClientCall<OutgoingCall, Answer> stream;
  private final PendingCalls pending;
  private volatile long changedNanos = System.nanoTime();
  private volatile @Nullable String failure;

  Connection(String address, EventLoop loop, long maxUnansweredBytes, ClusterTrust trust) {
    this.address = address;
    this.pending = new PendingCalls(address, loop, maxUnansweredBytes);
    this.channel =
        trust
            .channelTo("dns:///" + escapeBrackets(address))
            .channelType(NioSocketChannel.class)
            .eventLoopGroup(loop)
            // Not a direct executor, which could run a caller's reply under this object's lock.
            .executor(loop)
            .withOption(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
            .proxyDetector(target -> null)
            .disableRetry()
            .disableServiceConfigLookUp()
            .flowControlWindow(ClusterWire.FLOW_WINDOW_BYTES)
            .keepAliveTime(ClusterWire.KEEPALIVE_SECONDS, SECONDS)
            .keepAliveTimeout(ClusterWire.KEEPALIVE_SECONDS, SECONDS)
            .build();
    this.stream = channel.newCall(ClusterWire.CLIENT, CallOptions.DEFAULT);
    stream.start(new Answers(), trust.callersHeaders());
    stream.request(ClusterWire.MESSAGES_AHEAD);
  }

  void call(byte[] message, int length, long timeoutMillis, Reply reply) {
    String refusal = send(message, length, timeoutMillis, reply);
    if (refusal != null) {
      reply.failed(refusal);
    }
  }

  boolean broken() {
    return failure != null;
  }

  /** Since the last call, or once broken, since it broke. */
  long quietMillis() {
    return (System.nanoTime() - changedNanos) / 1_000_000;
  }

  PendingCalls pending() {
    return pending;
  }

  /** Fails every call that has no answer yet. */
  void close(String why) {
    String reason = address + ": " + why;
    List<PendingCalls.Pending> abandoned;
    synchronized (this) {
      if (failure != null) {
        return;
      }
      changedNanos = System.nanoTime();
      failure = reason;
      abandoned = pending.removeAll();
    }
    channel.shutdownNow();
    abandoned.forEach(call -> call.fail(reason));
  }

  void awaitClosed(long millis) throws InterruptedException {
    channel.awaitTermination(millis, MILLISECONDS);
  }

  /** Returns why the call was not sent, if it was not. */
  private synchronized @Nullable String send(
      byte[] message, int length, long timeoutMillis, Reply reply) {
    if (failure != null) {
      return failure;
    }
    if (pending.full()) {
      return address + ": too much is waiting for its answer";
    }
    changedNanos = System.nanoTime();
    OutgoingCall call =
        new OutgoingCall(pending.add(length, timeoutMillis, reply), message, length);
    stream.sendMessage(call);
    call.detach();
    return null;
  }

  private static String escapeBrackets(String address) {
    return address.replace("[", "%5B").replace("]", "%5D");
  }

  private static String describe(Status status) {
    Throwable cause = status.getCause();
    String detail =
        cause == null ? status.getDescription() : Throwables.getRootCause(cause).getMessage();
    return detail == null ? "the connection was closed" : detail;
  }

  private final class Answers extends ClientCall.Listener<Answer> {
    private int received;

    @Override
    public void onMessage(Answer answer) {
      if (++received % ClusterWire.MESSAGES_AHEAD == 0) {
        stream.request(ClusterWire.MESSAGES_AHEAD);
      }
      PendingCalls.Pending call = pending.remove(answer.getId());
      if (call == null) {
        return;
      }
      if (answer.hasReply()) {
        call.succeed(answer.getReply().toByteArray());
      } else {
        call.fail(answer.getRefusal());
      }
    }

    @Override
    public void onClose(Status status, Metadata trailers) {
      close(describe(status));
    }
  }
}
