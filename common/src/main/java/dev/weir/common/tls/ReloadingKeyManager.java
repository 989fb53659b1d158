package dev.weir.common.tls;

import java.net.Socket;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.function.Supplier;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLSession;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jspecify.annotations.Nullable;

/** Presents the newest certificate at each handshake. */
final class ReloadingKeyManager extends X509ExtendedKeyManager {
  private final Supplier<Identity> source;
  private Identity current;
  // A handshake asks for the alias, the chain and the key in turn, and may straddle a reload.
  private Identity previous;

  ReloadingKeyManager(Supplier<Identity> source) {
    this.source = source;
    this.current = source.get();
    this.previous = current;
  }

  @Override
  public X509Certificate[] getCertificateChain(String alias) {
    return named(alias).chain().toArray(X509Certificate[]::new);
  }

  @Override
  public PrivateKey getPrivateKey(String alias) {
    return named(alias).key();
  }

  @Override
  public @Nullable String chooseClientAlias(String[] types, Principal[] issuers, Socket socket) {
    return choose(types);
  }

  @Override
  public @Nullable String chooseEngineClientAlias(
      String[] types, Principal[] issuers, SSLEngine engine) {
    return choose(types);
  }

  @Override
  public @Nullable String chooseServerAlias(String type, Principal[] issuers, Socket socket) {
    return choose(type);
  }

  @Override
  public @Nullable String chooseEngineServerAlias(
      String type, Principal[] issuers, SSLEngine engine) {
    withholdTicket(engine);
    return choose(type);
  }

  @Override
  public String @Nullable [] getClientAliases(String type, Principal[] issuers) {
    return getServerAliases(type, issuers);
  }

  @Override
  public String @Nullable [] getServerAliases(String type, Principal[] issuers) {
    String alias = choose(type);
    return alias == null ? null : new String[] {alias};
  }

  /**
   * TLS 1.3 sends a session ticket after the handshake. A sender of lines never reads it, so its
   * close would become a reset, which loses its last lines. An invalid session gets no ticket.
   */
  private static void withholdTicket(@Nullable SSLEngine engine) {
    SSLSession session = engine == null ? null : engine.getHandshakeSession();
    if (session != null && session.getProtocol().equals("TLSv1.3")) {
      session.invalidate();
    }
  }

  private synchronized @Nullable String choose(String... keyTypes) {
    Identity newest = source.get();
    if (!newest.equals(current)) {
      previous = current;
      current = newest;
    }
    return Arrays.asList(keyTypes).contains(current.key().getAlgorithm()) ? current.alias() : null;
  }

  private synchronized Identity named(String alias) {
    return previous.alias().equals(alias) ? previous : current;
  }
}
