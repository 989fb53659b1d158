package dev.weir.cli.transport;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.protobuf.UnsafeByteOperations;
import dev.weir.common.cluster.Endpoint;
import dev.weir.common.cluster.Receipt;
import dev.weir.common.cluster.Reply;
import dev.weir.common.memory.internal.Heap;
import dev.weir.proto.cluster.Answer;
import dev.weir.proto.cluster.ClusterGrpc;
import io.grpc.Metadata;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.netty.NettyServerBuilder;
import io.netty.channel.ChannelHandler;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves an {@link Endpoint} to other processes' {@link GrpcTransport}s. */
public final class ClusterServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ClusterServer.class);
  private static final long HANDSHAKE_SECONDS = 30;
  private static final int MAX_STREAMS = 4;

  private final EventLoopGroup loops = ClusterWire.eventLoops("weir-cluster-server");
  private final Server server;

  private ClusterServer(
      InetSocketAddress address,
      Endpoint endpoint,
      ClusterTrust trust,
      List<ChannelHandler> guards) {
    server =
        NettyServerBuilder.forAddress(address)
            .channelFactory(() -> newChannel(guards))
            .bossEventLoopGroup(loops)
            .workerEventLoopGroup(loops)
            .directExecutor()
            .maxInboundMessageSize(ClusterWire.MAX_CALL_BYTES)
            .flowControlWindow(ClusterWire.FLOW_WINDOW_BYTES)
            .handshakeTimeout(HANDSHAKE_SECONDS, SECONDS)
            // A caller that was let in keeps its stream open, so only strangers are ever idle.
            .maxConnectionIdle(HANDSHAKE_SECONDS, SECONDS)
            .maxConcurrentCallsPerConnection(MAX_STREAMS)
            .permitKeepAliveTime(ClusterWire.KEEPALIVE_SECONDS / 2, SECONDS)
            .keepAliveTime(3 * ClusterWire.KEEPALIVE_SECONDS, SECONDS)
            .addService(
                ServerServiceDefinition.builder(ClusterGrpc.SERVICE_NAME)
                    .addMethod(
                        ClusterWire.SERVER,
                        (call, headers) -> new Exchange(call, endpoint, admission(trust, headers)))
                    .build())
            .build();
  }

  /** {@code guards} sit on the listening channel, in this order. */
  public static ClusterServer start(
      InetSocketAddress address, Endpoint endpoint, ClusterTrust trust, List<ChannelHandler> guards)
      throws IOException {
    ClusterServer started = new ClusterServer(address, endpoint, trust, guards);
    try {
      started.server.start();
    } catch (IOException e) {
      started.close();
      throw e;
    }
    return started;
  }

  public int port() {
    return server.getPort();
  }

  /** Breaks every stream; answers already given are sent first. */
  @Override
  public void close() {
    server.shutdownNow();
    try {
      server.awaitTermination(5, SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    loops.shutdownGracefully(0, 1, SECONDS).awaitUninterruptibly();
  }

  private static ServerChannel newChannel(List<ChannelHandler> guards) {
    ServerChannel channel = new NioServerSocketChannel();
    channel.pipeline().addLast(guards.toArray(ChannelHandler[]::new));
    return channel;
  }

  private static BooleanSupplier admission(ClusterTrust trust, Metadata headers) {
    List<String> credentials = ClusterTrust.credentialsIn(headers);
    return () -> trust.admits(credentials);
  }

  /** One caller's stream. */
  private static final class Exchange extends ServerCall.Listener<IncomingCall> {
    private final ServerCall<IncomingCall, Answer> stream;
    private final Endpoint endpoint;
    private final BooleanSupplier admitted;
    private boolean open = true;
    private int received;

    Exchange(ServerCall<IncomingCall, Answer> stream, Endpoint endpoint, BooleanSupplier admitted) {
      this.stream = stream;
      this.endpoint = endpoint;
      this.admitted = admitted;
      if (mayGoOn()) {
        stream.sendHeaders(new Metadata());
        stream.request(ClusterWire.MESSAGES_AHEAD);
      }
    }

    @Override
    public void onMessage(IncomingCall call) {
      if (!mayGoOn()) {
        call.release();
        return;
      }
      Reply reply = replyTo(call.id());
      try {
        if (call.unreadBytes() > 0) {
          Receipt.refuseTooLarge(reply, call.unreadBytes(), Heap.MAX_MESSAGE_BYTES);
        } else {
          endpoint.handle(call.array(), call.offset(), call.length(), reply);
        }
      } catch (RuntimeException e) {
        // Left to gRPC, this would also fail every other call on the stream.
        LOG.error("A call from another Weir process could not be handled", e);
        reply.failed(e.toString());
      }
      call.release();
      if (++received % ClusterWire.MESSAGES_AHEAD == 0) {
        stream.request(ClusterWire.MESSAGES_AHEAD);
      }
    }

    @Override
    public synchronized void onHalfClose() {
      end(Status.OK);
    }

    @Override
    public synchronized void onCancel() {
      open = false;
    }

    /** Asked for every call, since a stream may outlive its token. */
    private boolean mayGoOn() {
      boolean known = admitted.getAsBoolean();
      if (!known) {
        end(Status.UNAUTHENTICATED.withDescription("it wants another token in auth.cluster"));
      }
      return known;
    }

    private synchronized void end(Status status) {
      if (open) {
        open = false;
        stream.close(status, new Metadata());
      }
    }

    private Reply replyTo(long id) {
      return new Reply() {
        @Override
        public void succeeded(byte[] answer) {
          send(Answer.newBuilder().setId(id).setReply(UnsafeByteOperations.unsafeWrap(answer)));
        }

        @Override
        public void failed(String reason) {
          send(Answer.newBuilder().setId(id).setRefusal(reason));
        }
      };
    }

    private synchronized void send(Answer.Builder answer) {
      if (open) {
        stream.sendMessage(answer.build());
      }
    }
  }
}
