package dev.weir.common.tls;

import dev.weir.common.files.Reloading;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509ExtendedKeyManager;
import javax.net.ssl.X509ExtendedTrustManager;

/** The files of a {@code tls} section, for a client or a server. Handshakes see their changes. */
public final class Certificates {
  private final Optional<Reloading<Identity>> identity;
  private final Optional<Reloading<X509ExtendedTrustManager>> trust;

  private Certificates(
      Optional<Reloading<Identity>> identity, Optional<Reloading<X509ExtendedTrustManager>> trust) {
    this.identity = identity;
    this.trust = trust;
  }

  /** The exception's message names the file and its fault, and is fit to show as it is. */
  public static Certificates load(TlsConfig config) throws IOException {
    Reloading<Identity> identity = null;
    if (config.certFile().isPresent()) {
      identity =
          new Reloading<>(
              List.of(config.certFile().get(), config.keyFile().orElseThrow()),
              texts -> Identity.parse(texts.get(0), texts.get(1)));
    }
    Reloading<X509ExtendedTrustManager> trust = null;
    if (config.caFile().isPresent()) {
      trust =
          new Reloading<>(
              List.of(config.caFile().get()), texts -> ReloadingTrustManager.parse(texts.get(0)));
    }
    return new Certificates(Optional.ofNullable(identity), Optional.ofNullable(trust));
  }

  /** Empty without {@code cert_file}. */
  public Optional<X509ExtendedKeyManager> keyManager() {
    return identity.map(files -> new ReloadingKeyManager(files::get));
  }

  /** Empty without {@code ca_file}. */
  public Optional<X509ExtendedTrustManager> trustManager() {
    return trust.map(files -> new ReloadingTrustManager(files::get));
  }

  /** Without {@code ca_file}, it trusts the JDK's authorities. */
  public SSLContext newContext() {
    return contextOf(keyManager(), trustManager());
  }

  /** Its handshakes read no file: they go by what the last {@link #revision} found. */
  SSLContext newContextAsRevised() {
    return contextOf(
        identity.map(files -> new ReloadingKeyManager(files::last)),
        trust.map(files -> new ReloadingTrustManager(files::last)));
  }

  private static SSLContext contextOf(
      Optional<X509ExtendedKeyManager> keys, Optional<X509ExtendedTrustManager> authorities) {
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(
          keys.map(manager -> new KeyManager[] {manager}).orElse(null),
          authorities.map(manager -> new TrustManager[] {manager}).orElse(null),
          null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this JDK has no TLS", e);
    }
  }

  /**
   * Equal to an earlier result until the files change. Open connections and resumed sessions go on
   * with the old certificates, so a client that keeps those should then start afresh.
   */
  public Object revision() {
    return List.of(identity.map(Reloading::get), trust.map(Reloading::get));
  }
}
