package dev.weir.router.grpc;

import dev.weir.router.net.Listener;
import dev.weir.router.net.Network;
import dev.weir.router.net.TlsPort;
import dev.weir.router.request.Admission;
import dev.weir.router.request.Receiver;
import io.grpc.Server;
import io.grpc.netty.NettyServerBuilder;
import java.io.IOException;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** Serves OTLP over gRPC on the shared event loops. */
public final class GrpcListener implements Listener {
  private static final int MAX_CALLS_PER_CONNECTION = 128;
  private static final int MAX_METADATA_BYTES = 32 << 10;

  private final Server server;
  private final SocketAddress address;

  /** Binds at once. */
  public GrpcListener(
      Network network,
      SocketAddress wanted,
      Optional<TlsPort> tls,
      Admission admission,
      Receiver receiver)
      throws IOException {
    ExportService service = new ExportService(admission, receiver, network.loops());
    server =
        NettyServerBuilder.forAddress(wanted)
            .channelFactory(() -> network.newServerChannel(wanted, tls))
            .bossEventLoopGroup(network.loops())
            .workerEventLoopGroup(network.loops())
            .directExecutor()
            .addService(service.definition())
            .addStreamTracerFactory(service.tracers())
            .decompressorRegistry(RawMessages.DECOMPRESSORS)
            .maxInboundMessageSize(admission.bodies().maxRequestBytes())
            .maxInboundMetadataSize(MAX_METADATA_BYTES)
            .maxConcurrentCallsPerConnection(MAX_CALLS_PER_CONNECTION)
            .handshakeTimeout(admission.readTimeout().toMillis(), TimeUnit.MILLISECONDS)
            .maxConnectionIdle(admission.idleTimeout().toMillis(), TimeUnit.MILLISECONDS)
            .maxConnectionAge(admission.maxConnectionAge().toMillis(), TimeUnit.MILLISECONDS)
            .maxConnectionAgeGrace(admission.idleTimeout().toMillis(), TimeUnit.MILLISECONDS)
            // By default gRPC hangs up on a client that pings more often than every five minutes.
            .permitKeepAliveTime(1, TimeUnit.SECONDS)
            .permitKeepAliveWithoutCalls(true)
            .build()
            .start();
    address = server.getListenSockets().get(0);
  }

  @Override
  public SocketAddress address() {
    return address;
  }

  @Override
  public void beginDrain() {
    server.shutdown();
  }

  @Override
  public void awaitDrained(Duration timeout) throws InterruptedException {
    if (!server.awaitTermination(timeout.toMillis(), TimeUnit.MILLISECONDS)) {
      server.shutdownNow();
    }
  }
}
