package dev.weir.cli.tier;

import com.google.common.base.Stopwatch;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.weir.cli.process.Context;
import dev.weir.cli.process.Part;
import dev.weir.cli.process.StartupException;
import dev.weir.cli.reload.FixedKey;
import dev.weir.cli.usage.problem.internal.ProblemChecks;
import dev.weir.cli.usage.problem.internal.ProblemKind;
import dev.weir.cli.usage.send.Keepers;
import dev.weir.common.cluster.LocalTransport;
import dev.weir.common.cluster.Transport;
import dev.weir.common.config.Address;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigException;
import dev.weir.common.ring.Membership;
import dev.weir.common.time.AgentThread;
import dev.weir.common.types.internal.TypeExchange;
import dev.weir.router.forward.FrameForwarder;
import dev.weir.router.forward.internal.Heartbeats;
import dev.weir.router.listen.ListenException;
import dev.weir.router.listen.Listeners;
import dev.weir.router.request.internal.RouterMemory;
import dev.weir.router.route.Routing;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Listeners, rules and forwarding, joined. */
final class RouterTier implements Part {
  private static final Logger LOG = LoggerFactory.getLogger(RouterTier.class);
  private static final Duration TYPES_WAIT = Duration.ofSeconds(3);
  private static final long FORWARDER_STEP_MILLIS = 100;

  private final String configName;
  private final Routing routing;
  private final Listeners listeners;
  private final Scraping scraping;

  private RouterTier(String configName, Routing routing, Listeners listeners, Scraping scraping) {
    this.scraping = scraping;
    this.configName = configName;
    this.listeners = listeners;
    this.routing = routing;
  }

  /** A router is {@code replaceable} if others can take its traffic when it stops. */
  static RouterTier start(
      Context context,
      Membership members,
      Transport transport,
      UsagePart usage,
      long heapBytes,
      boolean replaceable) {
    Config config = context.config();
    FrameForwarder forwarder = new FrameForwarder(members.current(), transport, context.clock());
    members.subscribe(forwarder::ring);
    if (config.aggregator().takeoverAfter().isPresent()) {
      forwarder.followTakeovers();
    }
    AgentThread probing =
        new AgentThread(
            "weir-forward", forwarder, () -> forwarder.idleMillis(FORWARDER_STEP_MILLIS));
    if (!(transport instanceof LocalTransport)) {
      forwarder.economise(probing::wake);
    }
    probing.start();
    context.shutdown().add(probing);

    Routing routing = new Routing(config, context.clock(), context.drops());
    usage.reporter.addRouter(routing);
    usage.reporter.checks().add(findings -> check(forwarder, findings));
    shareTypes(context, routing, members, transport);
    Listeners listeners;
    try {
      listeners =
          Listeners.start(config, routing, forwarder, context.clock(), context.drops(), heapBytes);
    } catch (ListenException e) {
      throw new StartupException(String.valueOf(e.getMessage()));
    }
    Duration timeout = config.aggregator().shutdownTimeout();
    Duration linger = replaceable ? timeout.dividedBy(2) : Duration.ZERO;
    context.shutdown().add(() -> listeners.stop(timeout.minus(listeners.awaitQuietUdp(linger))));
    listeners
        .addresses()
        .forEach((key, address) -> LOG.info("Listening on {} (listen.{})", show(address), key));

    AgentThread beating =
        new AgentThread(
            "weir-heartbeat",
            new Heartbeats(forwarder::ring, transport, context.clock()),
            FORWARDER_STEP_MILLIS);
    beating.start();
    context.shutdown().add(beating);

    RouterMetrics.add(context.metrics(), routing);
    RouterMetrics.add(context.metrics(), listeners, forwarder);
    return new RouterTier(
        context.configName(),
        routing,
        listeners,
        Scraping.start(context, routing, forwarder, RouterMemory.parsers(heapBytes)));
  }

  @Override
  public Runnable prepare(Config next) {
    Runnable credentials;
    try {
      credentials = listeners.prepare(next);
    } catch (IOException e) {
      throw ConfigException.ofFile(configName, "auth.senders", e);
    }
    return () -> {
      routing.reload(next);
      credentials.run();
      scraping.reload(next);
    };
  }

  @Override
  public List<FixedKey> fixedKeys() {
    return Stream.concat(
            Scraping.FIXED_KEYS.stream(),
            Stream.of(
                new FixedKey("listen.otlp_grpc", c -> c.listen().otlpGrpc()),
                new FixedKey("listen.http", c -> c.listen().http()),
                new FixedKey("listen.statsd_udp", c -> c.listen().statsdUdp()),
                new FixedKey("statsd.udp_sockets", c -> c.statsd().udpSockets()),
                new FixedKey("listen.statsd_tcp", c -> c.listen().statsdTcp()),
                new FixedKey("listen.statsd_unix", c -> c.listen().statsdUnix()),
                new FixedKey("listen.statsd_unix_stream", c -> c.listen().statsdUnixStream()),
                new FixedKey("listen.graphite_tcp", c -> c.listen().graphiteTcp()),
                new FixedKey("tls.otlp_grpc", c -> c.tls().of("otlp_grpc")),
                new FixedKey("tls.http", c -> c.tls().of("http")),
                new FixedKey("tls.statsd_tcp", c -> c.tls().of("statsd_tcp")),
                new FixedKey("tls.graphite_tcp", c -> c.tls().of("graphite_tcp")),
                new FixedKey("limits.max_request_bytes", c -> c.limits().maxRequestBytes()),
                new FixedKey("limits.max_connections", c -> c.limits().maxConnections()),
                new FixedKey("aggregator.shutdown_timeout", c -> c.aggregator().shutdownTimeout())))
        .toList();
  }

  private static void check(FrameForwarder forwarder, ProblemChecks.Findings findings) {
    for (String address : forwarder.stats().unreachable()) {
      findings.add(ProblemKind.AGGREGATOR_UNREACHABLE, address, "a router cannot reach it");
    }
  }

  /** Waits briefly for what the cluster knows, so that a new router does not start by guessing. */
  private static void shareTypes(
      Context context, Routing routing, Membership members, Transport transport) {
    var exchange =
        new TypeExchange(
            routing.types(), () -> Keepers.of(members.current()), transport, context.clock());
    AgentThread sharing = new AgentThread("weir-types", exchange, TypeExchange.STEP_MILLIS);
    sharing.start();
    context.shutdown().add(sharing);
    Stopwatch waiting = Stopwatch.createStarted();
    while (!exchange.hasAskedAll() && waiting.elapsed().compareTo(TYPES_WAIT) < 0) {
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(5));
    }
    exchange.routingBegins();
  }

  private static Object show(SocketAddress address) {
    return address instanceof InetSocketAddress inet
        ? new Address(inet.getHostString(), inet.getPort())
        : address;
  }
}
