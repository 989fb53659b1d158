package dev.weir.cli.tier;

import dev.weir.cli.process.Context;
import dev.weir.cli.process.Part;
import dev.weir.cli.process.StartupException;
import dev.weir.cli.reload.FixedKey;
import dev.weir.cli.transport.ClusterServer;
import dev.weir.cli.transport.ClusterTrust;
import dev.weir.cli.transport.GrpcTransport;
import dev.weir.common.auth.Keyring;
import dev.weir.common.cluster.Endpoint;
import dev.weir.common.cluster.Transport;
import dev.weir.common.config.Address;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigException;
import dev.weir.common.config.PortsTlsConfig;
import dev.weir.router.net.ConnectionLimit;
import io.netty.channel.ChannelHandler;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One process's way to the aggregators, and for an aggregator, the others' way to it. */
final class ClusterLink implements Part {
  private static final Logger LOG = LoggerFactory.getLogger(ClusterLink.class);
  private static final String TLS_KEY = "tls.cluster";
  private static final String TOKEN_KEY = "auth.cluster";
  // Far more than the routers and peers of the largest ring.
  private static final int MAX_CONNECTIONS = 16_384;

  private final Context context;
  private final ClusterTrust trust;

  ClusterLink(Context context) {
    this.context = context;
    Optional<PortsTlsConfig.Cluster> tls = context.config().tls().cluster();
    try {
      trust = tls.isPresent() ? new ClusterTrust(tls.get()) : new ClusterTrust();
    } catch (IOException e) {
      throw StartupException.cannotUseFile(TLS_KEY, e);
    }
    try {
      trust.tokens(tokensOf(context.config()));
    } catch (IOException e) {
      throw StartupException.cannotUseFile(TOKEN_KEY, e);
    }
  }

  Transport connect() {
    GrpcTransport transport = new GrpcTransport(trust);
    context.shutdown().add(transport);
    return transport;
  }

  /** {@code key} is where the configuration gives the address. */
  void serve(String key, Address address, Endpoint endpoint) {
    List<ChannelHandler> guards = new ArrayList<>();
    try {
      trust.newPort().ifPresent(guards::add);
    } catch (IOException e) {
      throw StartupException.cannotUseFile(TLS_KEY, e);
    }
    guards.add(new ConnectionLimit(MAX_CONNECTIONS));
    try {
      context
          .shutdown()
          .add(ClusterServer.start(ClusterAddress.toBind(address), endpoint, trust, guards));
    } catch (IOException e) {
      throw StartupException.cannotListen(key, address, e);
    }
    LOG.info("Listening on {} ({})", address, key);
  }

  @Override
  public Runnable prepare(Config next) {
    try {
      Keyring tokens = tokensOf(next);
      return () -> trust.tokens(tokens);
    } catch (IOException e) {
      throw ConfigException.ofFile(context.configName(), TOKEN_KEY, e);
    }
  }

  @Override
  public List<FixedKey> fixedKeys() {
    return List.of(new FixedKey(TLS_KEY, c -> c.tls().cluster()));
  }

  private static Keyring tokensOf(Config config) throws IOException {
    return Keyring.load(config.auth().cluster().stream().toList());
  }
}
