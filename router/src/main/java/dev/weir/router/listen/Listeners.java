package dev.weir.router.listen;

import dev.weir.common.config.Address;
import dev.weir.common.config.Config;
import dev.weir.common.config.ListenConfig;
import dev.weir.common.config.PortsTlsConfig;
import dev.weir.common.drop.Drops;
import dev.weir.common.memory.internal.Heap;
import dev.weir.common.time.Clock;
import dev.weir.common.tls.ServerTls;
import dev.weir.common.tls.TlsConfig;
import dev.weir.router.forward.Forwarder;
import dev.weir.router.graphite.GraphiteFormat;
import dev.weir.router.grpc.GrpcListener;
import dev.weir.router.http.HttpProtocol;
import dev.weir.router.http.HttpRoute;
import dev.weir.router.http.OtlpRoute;
import dev.weir.router.lines.Inbox;
import dev.weir.router.lines.Parsers;
import dev.weir.router.linesocket.Framing;
import dev.weir.router.linesocket.LineConnection;
import dev.weir.router.linesocket.UdpListener;
import dev.weir.router.linesocket.UnixDatagramListener;
import dev.weir.router.net.Listener;
import dev.weir.router.net.Network;
import dev.weir.router.net.SocketFile;
import dev.weir.router.net.StreamListener;
import dev.weir.router.net.TlsPort;
import dev.weir.router.remotewrite.RemoteWriteRoute;
import dev.weir.router.request.Admission;
import dev.weir.router.request.BodyPool;
import dev.weir.router.request.Doorkeeper;
import dev.weir.router.request.Receiver;
import dev.weir.router.request.Tenants;
import dev.weir.router.request.internal.RequestThreads;
import dev.weir.router.request.internal.RequestWriters;
import dev.weir.router.request.internal.RouterMemory;
import dev.weir.router.route.Routing;
import dev.weir.router.statsd.StatsdFormat;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.channels.UnresolvedAddressException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Every listener of one router. Addresses and the limits on requests stay as at the start. */
public final class Listeners {
  private static final String STATSD_UDP = "statsd_udp";

  private final Drops drops;
  private final Network network;
  private final RequestThreads threads;
  private final Admission admission;
  private volatile Tenants doorkeeper;
  private final Receiver otlp;
  private final HttpRoute remoteWrite;
  private final Parsers statsd;
  private final Parsers graphite;
  private final Map<String, Listener> byKey = new LinkedHashMap<>();

  private interface Opener<A> {
    Listener open(A address) throws IOException;
  }

  private Listeners(
      Config config,
      Routing routing,
      Forwarder forwarder,
      Clock clock,
      Drops drops,
      RouterMemory memory)
      throws ListenException {
    this.drops = drops;
    doorkeeper = doorkeeperOf(config);
    network = new Network(memory.threads(), config.limits().maxConnections());
    threads = new RequestThreads(network.loops(), memory.largeThreads());
    admission =
        new Admission(
                headers -> doorkeeper.of(headers),
                new BodyPool(memory.maxRequestBytes(), memory.bodyBytes()),
                drops)
            .on(threads);
    RequestWriters writers =
        new RequestWriters(memory.decodedBytes(), memory.threads() + memory.largeThreads());
    otlp = new OtlpReceiver(routing, forwarder, writers);
    remoteWrite = new RemoteWriteRoute(routing, forwarder, writers);
    var statsdLines =
        new Parsers.Protocol(
            "statsd",
            StatsdFormat::new,
            () -> StatsdFormat.newKey(() -> routing.config().statsd()));
    statsd = new Parsers(statsdLines, memory.parsers(), routing, forwarder, clock, drops);
    var graphiteLines =
        new Parsers.Protocol("graphite", GraphiteFormat::new, () -> GraphiteFormat::keyOf);
    graphite = new Parsers(graphiteLines, memory.parsers(), routing, forwarder, clock, drops);
  }

  /** Opens all that {@code listen} names but the admin listener, or else none. */
  public static Listeners start(
      Config config, Routing routing, Forwarder forwarder, Clock clock, Drops drops)
      throws ListenException {
    return start(config, routing, forwarder, clock, drops, Heap.BYTES);
  }

  /** As above, for a router that has only this much of the heap. */
  public static Listeners start(
      Config config, Routing routing, Forwarder forwarder, Clock clock, Drops drops, long heapBytes)
      throws ListenException {
    RouterMemory memory = RouterMemory.of(heapBytes, config.limits().maxRequestBytes());
    Listeners listeners = new Listeners(config, routing, forwarder, clock, drops, memory);
    try {
      listeners.openAll(config.listen(), config.tls(), config.statsd().udpSockets());
    } catch (ListenException e) {
      listeners.stop(Duration.ofSeconds(1));
      throw e;
    }
    return listeners;
  }

  /** Reads the senders' credentials, and returns what puts them in force. */
  public Runnable prepare(Config next) throws IOException {
    Tenants loaded = new Doorkeeper(next);
    return () -> doorkeeper = loaded;
  }

  private static Tenants doorkeeperOf(Config config) throws ListenException {
    try {
      return new Doorkeeper(config);
    } catch (IOException e) {
      throw new ListenException("auth.senders", e);
    }
  }

  /** Where each listener is bound, by its key under {@code listen}. */
  public Map<String, SocketAddress> addresses() {
    Map<String, SocketAddress> addresses = new LinkedHashMap<>();
    byKey.forEach((key, listener) -> addresses.put(key, listener.address()));
    return addresses;
  }

  public ListenerStats stats() {
    return new ListenerStats(
        network.connections(),
        admission.bodies().inFlightBytes(),
        statsd.lines(),
        graphite.lines(),
        byKey.get(STATSD_UDP) instanceof UdpListener udp ? udp.kernelDrops() : 0,
        statsd.unacknowledgedBytes() + graphite.unacknowledgedBytes());
  }

  /** See {@link UdpListener#awaitQuiet}. Returns how long it waited. */
  public Duration awaitQuietUdp(Duration limit) {
    long startNanos = System.nanoTime();
    if (byKey.get(STATSD_UDP) instanceof UdpListener udp) {
      udp.awaitQuiet(limit);
    }
    return limit.minus(left(limit, startNanos));
  }

  /**
   * Stops listening, answers the requests under way and delivers the lines received. The forwarder
   * must keep working until this returns.
   */
  public void stop(Duration timeout) {
    long startNanos = System.nanoTime();
    byKey.values().forEach(Listener::beginDrain);
    try {
      // Slow connections get half of the time, so that they cannot cost the lines theirs.
      for (Listener listener : byKey.values()) {
        listener.awaitDrained(left(timeout.dividedBy(2), startNanos));
      }
      statsd.stop(left(timeout, startNanos));
      graphite.stop(left(timeout, startNanos));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    threads.close();
    network.close();
  }

  private static Duration left(Duration total, long startNanos) {
    return Duration.ofNanos(Math.max(0, total.toNanos() - (System.nanoTime() - startNanos)));
  }

  private void openAll(ListenConfig listen, PortsTlsConfig tls, int udpSockets)
      throws ListenException {
    Optional<TlsPort> grpcTls = secure("otlp_grpc", listen.otlpGrpc(), tls, "h2");
    Optional<TlsPort> httpTls = secure("http", listen.http(), tls);
    Optional<TlsPort> statsdTls = secure("statsd_tcp", listen.statsdTcp(), tls);
    Optional<TlsPort> graphiteTls = secure("graphite_tcp", listen.graphiteTcp(), tls);
    Map<String, HttpRoute> routes =
        Map.of(
            OtlpRoute.PATH,
            new OtlpRoute(otlp, admission.bodies()),
            RemoteWriteRoute.PATH,
            remoteWrite);
    Inbox lines = statsd.inbox();
    port(
        "otlp_grpc",
        listen.otlpGrpc(),
        at -> new GrpcListener(network, at, grpcTls, admission, otlp));
    port(
        "http",
        listen.http(),
        at -> new StreamListener(network, at, httpTls, new HttpProtocol(routes, admission)));
    port(STATSD_UDP, listen.statsdUdp(), at -> new UdpListener(at, udpSockets, lines, drops));
    port("statsd_tcp", listen.statsdTcp(), at -> stream(at, statsdTls, Framing.NEWLINES, lines));
    file("statsd_unix", listen.statsdUnix(), at -> new UnixDatagramListener(at, lines, drops));
    file(
        "statsd_unix_stream",
        listen.statsdUnixStream(),
        at -> stream(at, Optional.empty(), Framing.LENGTH_PREFIXES, lines));
    port(
        "graphite_tcp",
        listen.graphiteTcp(),
        at -> stream(at, graphiteTls, Framing.NEWLINES, graphite.inbox()));
  }

  /** The files of a listener that stays closed need not exist. */
  private static Optional<TlsPort> secure(
      String listener, Optional<Address> address, PortsTlsConfig tls, String... protocols)
      throws ListenException {
    String key = "tls." + listener;
    Optional<TlsConfig> files = address.flatMap(open -> tls.of(listener));
    if (files.isEmpty()) {
      return Optional.empty();
    }
    try {
      return Optional.of(
          new TlsPort(key, new ServerTls(files.get(), ServerTls.Anonymous.REFUSED, protocols)));
    } catch (IOException e) {
      throw new ListenException(key, e);
    }
  }

  private Listener stream(
      SocketAddress address, Optional<TlsPort> tls, Framing framing, Inbox inbox)
      throws IOException {
    return new StreamListener(
        network,
        address,
        tls,
        pipeline ->
            pipeline.addLast(new LineConnection(pipeline.channel(), framing, inbox, drops)));
  }

  private void port(String key, Optional<Address> address, Opener<InetSocketAddress> opener)
      throws ListenException {
    open(key, address, at -> opener.open(at.toSocketAddress()));
  }

  private void file(String key, Optional<Path> path, SocketFile.Binder binder)
      throws ListenException {
    open(key, path, at -> new SocketFile(at, binder));
  }

  private <A> void open(String key, Optional<A> address, Opener<A> opener) throws ListenException {
    if (address.isPresent()) {
      try {
        byKey.put(key, opener.open(address.get()));
      } catch (IOException | UnresolvedAddressException e) {
        throw new ListenException(key, address.get(), e);
      }
    }
  }
}
