package dev.weir.cli.admin;

import dev.weir.cli.reload.FixedKey;
import dev.weir.cli.reload.Reloadable;
import dev.weir.common.auth.Keyring;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigException;
import dev.weir.common.tls.ServerTls;
import dev.weir.common.tls.TlsConfig;
import dev.weir.router.net.ConnectionLimit;
import dev.weir.router.net.TlsPort;
import io.micronaut.http.server.netty.NettyServerCustomizer;
import io.netty.channel.Channel;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** What the admin listener asks of its clients. */
public final class AdminAccess implements Reloadable {
  private static final String TLS_KEY = "tls.admin";
  private static final String AUTH_KEY = "auth.admin";
  private static final int MAX_CONNECTIONS = 512;

  private final String configName;
  private final Optional<ServerTls> tls;
  private volatile Keyring keyring = Keyring.OPEN;

  /** Asks nothing. */
  AdminAccess() {
    configName = "";
    tls = Optional.empty();
  }

  /** The exception's message names the key, and is fit to show as it is. */
  public AdminAccess(Config config, String configName) throws IOException {
    this.configName = configName;
    Optional<TlsConfig> files = config.tls().of("admin");
    String key = TLS_KEY;
    try {
      // A kubelet has no certificate to show, and must still reach the probes.
      tls =
          files.isPresent()
              ? Optional.of(new ServerTls(files.get(), ServerTls.Anonymous.CONNECTS))
              : Optional.empty();
      key = AUTH_KEY;
      keyring = Keyring.load(config.auth().admin());
    } catch (IOException e) {
      throw new IOException(key + ": " + e.getMessage() + ".", e);
    }
  }

  @Override
  public Runnable prepare(Config next) {
    try {
      Keyring loaded = Keyring.load(next.auth().admin());
      return () -> keyring = loaded;
    } catch (IOException e) {
      throw ConfigException.ofFile(configName, AUTH_KEY, e);
    }
  }

  @Override
  public List<FixedKey> fixedKeys() {
    return List.of(new FixedKey(TLS_KEY, c -> c.tls().of("admin")));
  }

  Keyring keyring() {
    return keyring;
  }

  boolean needsCertificate() {
    return tls.filter(ServerTls::checksClients).isPresent();
  }

  /** Gives Micronaut's listening channel the TLS and the bounds that the other ports have. */
  NettyServerCustomizer customizer() {
    return new NettyServerCustomizer() {
      @Override
      public NettyServerCustomizer specializeForChannel(Channel channel, ChannelRole role) {
        if (role == ChannelRole.LISTENER) {
          channel.pipeline().addFirst(new ConnectionLimit(MAX_CONNECTIONS));
          tls.ifPresent(server -> channel.pipeline().addFirst(new TlsPort(TLS_KEY, server)));
        }
        return this;
      }
    };
  }
}
