package dev.weir.cli.transport;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.protobuf.UnsafeByteOperations;
import dev.weir.common.cluster.Endpoint;
import dev.weir.common.cluster.Reply;
import dev.weir.proto.cluster.Answer;
import dev.weir.proto.cluster.ClusterGrpc;
import io.grpc.Metadata;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.netty.NettyServerBuilder;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.io.IOException;
import java.net.InetSocketAddress;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves an {@link Endpoint} to other processes' {@link GrpcTransport}s. */
public final class ClusterServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ClusterServer.class);

  private final EventLoopGroup loops = ClusterWire.eventLoops("weir-cluster-server");
  private final Server server;

  private ClusterServer(InetSocketAddress address, Endpoint endpoint) {
    server =
        NettyServerBuilder.forAddress(address)
            .channelType(NioServerSocketChannel.class)
            .bossEventLoopGroup(loops)
            .workerEventLoopGroup(loops)
            .directExecutor()
            .maxInboundMessageSize(ClusterWire.MAX_CALL_BYTES)
            .flowControlWindow(ClusterWire.FLOW_WINDOW_BYTES)
            .permitKeepAliveTime(ClusterWire.KEEPALIVE_SECONDS / 2, SECONDS)
            .keepAliveTime(3 * ClusterWire.KEEPALIVE_SECONDS, SECONDS)
            .addService(
                ServerServiceDefinition.builder(ClusterGrpc.SERVICE_NAME)
                    .addMethod(ClusterWire.SERVER, (call, headers) -> new Exchange(call, endpoint))
                    .build())
            .build();
  }

  public static ClusterServer start(InetSocketAddress address, Endpoint endpoint)
      throws IOException {
    ClusterServer started = new ClusterServer(address, endpoint);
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

  /** One caller's stream. */
  private static final class Exchange extends ServerCall.Listener<IncomingCall> {
    private final ServerCall<IncomingCall, Answer> stream;
    private final Endpoint endpoint;
    private boolean open = true;

    Exchange(ServerCall<IncomingCall, Answer> stream, Endpoint endpoint) {
      this.stream = stream;
      this.endpoint = endpoint;
      stream.sendHeaders(new Metadata());
      stream.request(1);
    }

    @Override
    public void onMessage(IncomingCall call) {
      Reply reply = replyTo(call.id());
      try {
        endpoint.handle(call.array(), call.offset(), call.length(), reply);
      } catch (RuntimeException e) {
        // Left to gRPC, this would also fail every other call on the stream.
        LOG.error("A call from another Weir process could not be handled", e);
        reply.failed(e.toString());
      }
      call.release();
      stream.request(1);
    }

    @Override
    public synchronized void onHalfClose() {
      open = false;
      stream.close(Status.OK, new Metadata());
    }

    @Override
    public synchronized void onCancel() {
      open = false;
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
