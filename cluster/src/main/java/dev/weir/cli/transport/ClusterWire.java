package dev.weir.cli.transport;

import dev.weir.proto.cluster.Answer;
import dev.weir.proto.cluster.Call;
import dev.weir.proto.cluster.ClusterGrpc;
import io.grpc.MethodDescriptor;
import io.grpc.MethodDescriptor.Marshaller;
import io.grpc.Status;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.io.InputStream;

/** What both ends of the cluster service agree on. */
final class ClusterWire {
  static final int MAX_MESSAGE_BYTES = 1 << 30;
  static final int MAX_CALL_BYTES = MAX_MESSAGE_BYTES + 64;
  static final int FLOW_WINDOW_BYTES = 8 << 20;
  static final long KEEPALIVE_SECONDS = 10;

  /**
   * Both ends take each message at once, so they ask for this many ahead, and again once they came.
   */
  static final int MESSAGES_AHEAD = 1024;

  // The generated Call would copy every frame into a new array, so each end has its own view of it.
  static final MethodDescriptor<OutgoingCall, Answer> CLIENT = exchange(new CallWriter());
  static final MethodDescriptor<IncomingCall, Answer> SERVER = exchange(new CallReader());

  private ClusterWire() {}

  /** These threads only copy bytes, so a few serve a large machine. */
  static EventLoopGroup eventLoops(String name) {
    int threads = Math.min(4, Math.max(1, Runtime.getRuntime().availableProcessors() / 4));
    return new MultiThreadIoEventLoopGroup(
        threads, new DefaultThreadFactory(name, true), NioIoHandler.newFactory());
  }

  private static <T> MethodDescriptor<T, Answer> exchange(Marshaller<T> calls) {
    MethodDescriptor<Call, Answer> generated = ClusterGrpc.getExchangeMethod();
    return generated.toBuilder(calls, generated.getResponseMarshaller()).build();
  }

  private static final class CallWriter implements Marshaller<OutgoingCall> {
    @Override
    public InputStream stream(OutgoingCall call) {
      return call;
    }

    @Override
    public OutgoingCall parse(InputStream stream) {
      throw new UnsupportedOperationException("a client only sends calls");
    }
  }

  /** gRPC hands each call to its listener on the parsing thread, before it parses another. */
  private static final class CallReader implements Marshaller<IncomingCall> {
    private static final ThreadLocal<IncomingCall> VIEW =
        ThreadLocal.withInitial(IncomingCall::new);

    @Override
    public InputStream stream(IncomingCall call) {
      throw new UnsupportedOperationException("a server only receives calls");
    }

    @Override
    public IncomingCall parse(InputStream stream) {
      IncomingCall call = VIEW.get();
      try {
        call.read(stream);
      } catch (IOException e) {
        throw Status.INVALID_ARGUMENT.withDescription(e.getMessage()).asRuntimeException();
      }
      return call;
    }
  }
}
