package dev.weir.cli.transport;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.weir.common.cluster.Reply;
import dev.weir.common.cluster.Transport;
import io.netty.channel.EventLoopGroup;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** Keeps one gRPC stream to each address that is being called. */
public final class GrpcTransport implements Transport, AutoCloseable {
  private static final String CLOSED = "this process is shutting down";
  // Until then, calls fail at once with the reason that the last connection broke.
  private static final long RECONNECT_MILLIS = 200;

  private final EventLoopGroup loops = ClusterWire.eventLoops("weir-cluster-client");
  private final Map<String, Connection> connections = new HashMap<>();
  private final ClusterTrust trust;
  private final long maxUnansweredBytes;
  private final long idleMillis;
  private final Future<?> sweeper;
  private boolean closed;

  public GrpcTransport(ClusterTrust trust) {
    this(trust, 128 << 20, 60_000);
  }

  GrpcTransport(ClusterTrust trust, long maxUnansweredBytes, long idleMillis) {
    this.trust = trust;
    this.maxUnansweredBytes = maxUnansweredBytes;
    this.idleMillis = idleMillis;
    this.sweeper = loops.scheduleWithFixedDelay(this::sweep, 0, idleMillis / 4, MILLISECONDS);
  }

  @Override
  public void call(String address, byte[] message, int length, long timeoutMillis, Reply reply) {
    if (length > ClusterWire.MAX_MESSAGE_BYTES) {
      reply.failed("a message of " + length + " bytes is over the limit of 1 GiB");
      return;
    }
    Connection connection;
    try {
      connection = connectionTo(address);
    } catch (IllegalArgumentException e) {
      reply.failed(address + ": " + e.getMessage());
      return;
    }
    if (connection == null) {
      reply.failed(CLOSED);
    } else {
      connection.call(message, length, timeoutMillis, reply);
    }
  }

  @Override
  public void close() {
    List<Connection> open;
    synchronized (this) {
      closed = true;
      open = connections();
    }
    sweeper.cancel(false);
    open.forEach(connection -> connection.close(CLOSED));
    try {
      for (Connection connection : open) {
        connection.awaitClosed(1_000);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    loops.shutdownGracefully(0, 1, SECONDS).awaitUninterruptibly();
  }

  synchronized List<Connection> connections() {
    return List.copyOf(connections.values());
  }

  private synchronized @Nullable Connection connectionTo(String address) {
    if (closed) {
      return null;
    }
    Connection connection = connections.get(address);
    if (connection == null
        || (connection.broken() && connection.quietMillis() >= RECONNECT_MILLIS)) {
      connection = new Connection(address, loops.next(), maxUnansweredBytes, trust);
      connections.put(address, connection);
    }
    return connection;
  }

  private void sweep() {
    for (Connection connection : connections()) {
      if (connection.pending().anyOverdueBy(idleMillis / 2)) {
        // It answers pings but not calls. Only a new stream frees what is queued for it.
        connection.close("it has stopped answering");
      } else if (forgetIfIdle(connection)) {
        connection.close("the connection was idle");
      }
    }
  }

  private synchronized boolean forgetIfIdle(Connection connection) {
    return connection.quietMillis() >= idleMillis
        && connection.pending().isEmpty()
        && connections.values().remove(connection);
  }
}
