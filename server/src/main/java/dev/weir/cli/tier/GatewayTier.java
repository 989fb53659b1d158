package dev.weir.cli.tier;

import dev.weir.cli.process.Context;
import dev.weir.cli.process.Part;
import dev.weir.cli.process.StartupException;
import dev.weir.cli.reload.FixedKey;
import dev.weir.common.config.Address;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigException;
import dev.weir.common.mistake.ConfigProblem;
import dev.weir.common.time.AgentThread;
import dev.weir.common.tls.ServerTls;
import dev.weir.common.tls.TlsConfig;
import dev.weir.query.internal.gateway.Gateway;
import dev.weir.query.internal.gateway.record.RecordFile;
import dev.weir.router.net.Network;
import dev.weir.router.net.StreamListener;
import dev.weir.router.net.TlsPort;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.UnresolvedAddressException;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The query gateway with its listener, its record's file and its metrics. */
final class GatewayTier implements Part {
  private static final Logger LOG = LoggerFactory.getLogger(GatewayTier.class);
  private static final long SAVE_MILLIS = 15_000;
  // Each may hold a long URL or a chunk of an answer, which no budget counts.
  private static final long BYTES_PER_CONNECTION = 256 << 10;
  private static final FixedKey PRESENCE =
      new FixedKey("query.url", c -> c.query().store().isPresent());

  private final Optional<Gateway> gateway;

  private GatewayTier(Optional<Gateway> gateway) {
    this.gateway = gateway;
  }

  /** Beside other tiers, it runs only where {@code query.url} is set. */
  static GatewayTier startIfConfigured(Context context, long heapBytes) {
    return context.config().query().store().isPresent()
        ? start(context, heapBytes)
        : new GatewayTier(Optional.empty());
  }

  static GatewayTier start(Context context, long heapBytes) {
    Config config = context.config();
    Gateway gateway = new Gateway(config, context.configName(), context.clock(), heapBytes);
    context.shutdown().add(gateway);
    Address address = config.listen().query().orElseThrow(() -> noListener(context));

    RecordFile file = new RecordFile(config.dataDir(), gateway.record());
    file.load();
    context.shutdown().add(file::save);
    AgentThread saving =
        new AgentThread(
            "weir-record",
            () -> {
              file.save();
              return 0;
            },
            SAVE_MILLIS);
    saving.start();
    context.shutdown().add(saving);

    listen(context, address, gateway, heapBytes);
    GatewayMetrics.add(context.metrics(), gateway);
    return new GatewayTier(Optional.of(gateway));
  }

  @Override
  public Optional<Gateway> gateway() {
    return gateway;
  }

  @Override
  public Runnable prepare(Config next) {
    return gateway.isPresent() && next.query().store().isPresent()
        ? gateway.get().prepare(next)
        : () -> {};
  }

  @Override
  public List<FixedKey> fixedKeys() {
    return List.of(
        PRESENCE,
        new FixedKey("data_dir", Config::dataDir),
        new FixedKey("limits.max_connections", c -> c.limits().maxConnections()),
        new FixedKey("listen.query", c -> c.listen().query()),
        new FixedKey("tls.query", c -> c.tls().of("query")));
  }

  private static void listen(Context context, Address address, Gateway gateway, long heapBytes) {
    Config config = context.config();
    Optional<TlsPort> tls = config.tls().of("query").map(GatewayTier::secure);
    int connections =
        (int)
            Math.min(
                config.limits().maxConnections(), Math.max(256, heapBytes / BYTES_PER_CONNECTION));
    Network network =
        new Network(Math.max(1, Runtime.getRuntime().availableProcessors() / 2), connections);
    context.shutdown().add(network);
    StreamListener listener;
    try {
      listener = new StreamListener(network, address.toSocketAddress(), tls, gateway::serve);
    } catch (IOException | UnresolvedAddressException e) {
      throw StartupException.cannotListen("listen.query", address, e);
    }
    context
        .shutdown()
        .add(
            () -> {
              listener.beginDrain();
              listener.awaitDrained(config.aggregator().shutdownTimeout());
            });
    int port = ((InetSocketAddress) listener.address()).getPort();
    LOG.info("Listening on {} (listen.query)", new Address(address.host(), port));
  }

  private static TlsPort secure(TlsConfig files) {
    try {
      return new TlsPort("tls.query", new ServerTls(files, ServerTls.Anonymous.REFUSED));
    } catch (IOException e) {
      throw StartupException.cannotUseFile("tls.query", e);
    }
  }

  private static ConfigException noListener(Context context) {
    return new ConfigException(
        List.of(
            new ConfigProblem(
                context.configName(),
                0,
                "listen.query",
                "is missing, so no query can reach the gateway",
                "add it under listen, as in query: 127.0.0.1:8481")));
  }
}
