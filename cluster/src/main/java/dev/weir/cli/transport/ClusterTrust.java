package dev.weir.cli.transport;

import dev.weir.common.auth.Keyring;
import dev.weir.common.config.PortsTlsConfig;
import dev.weir.common.tls.Certificates;
import dev.weir.common.tls.ServerTls;
import dev.weir.router.net.TlsPort;
import io.grpc.InsecureChannelCredentials;
import io.grpc.Metadata;
import io.grpc.TlsChannelCredentials;
import io.grpc.netty.NettyChannelBuilder;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** How Weir's processes know each other: by a token, by certificates, both or neither. */
public final class ClusterTrust {
  private static final Metadata.Key<String> AUTHORIZATION =
      Metadata.Key.of(Keyring.HEADER, Metadata.ASCII_STRING_MARSHALLER);

  private final Optional<PortsTlsConfig.Cluster> tls;
  private final Optional<Certificates> asCaller;
  private volatile Keyring tokens = Keyring.OPEN;

  /** Plain text, and no token until one is given. */
  public ClusterTrust() {
    tls = Optional.empty();
    asCaller = Optional.empty();
  }

  /** The exception's message is fit to show as it is. */
  public ClusterTrust(PortsTlsConfig.Cluster config) throws IOException {
    tls = Optional.of(config);
    asCaller = Optional.of(Certificates.load(config.client()));
  }

  /** Takes effect at once, on open streams too. */
  public void tokens(Keyring next) {
    tokens = next;
  }

  /** What the server's channel needs, if anything. The exception's message is fit to show. */
  public Optional<TlsPort> newPort() throws IOException {
    if (tls.isEmpty()) {
      return Optional.empty();
    }
    ServerTls server = new ServerTls(tls.get().server(), ServerTls.Anonymous.REFUSED, "h2");
    return Optional.of(new TlsPort("tls.cluster", server));
  }

  NettyChannelBuilder channelTo(String target) {
    if (asCaller.isEmpty()) {
      return NettyChannelBuilder.forTarget(target, InsecureChannelCredentials.create());
    }
    TlsChannelCredentials.Builder credentials = TlsChannelCredentials.newBuilder();
    asCaller.get().keyManager().ifPresent(credentials::keyManager);
    asCaller.get().trustManager().ifPresent(credentials::trustManager);
    NettyChannelBuilder channel = NettyChannelBuilder.forTarget(target, credentials.build());
    tls.flatMap(PortsTlsConfig.Cluster::serverName).ifPresent(channel::overrideAuthority);
    return channel;
  }

  Metadata callersHeaders() {
    Metadata headers = new Metadata();
    tokens.bearerHeader().ifPresent(value -> headers.put(AUTHORIZATION, value));
    return headers;
  }

  static List<String> credentialsIn(Metadata headers) {
    return Optional.ofNullable(headers.get(AUTHORIZATION)).stream().toList();
  }

  boolean admits(List<String> credentials) {
    return tokens.admits(credentials);
  }
}
