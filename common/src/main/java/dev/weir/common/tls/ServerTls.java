package dev.weir.common.tls;

import java.io.IOException;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;

/** The server's end of TLS on one port. Safe on any thread. */
public final class ServerTls {
  /** What becomes of a client without a certificate, where there are authorities for clients. */
  public enum Anonymous {
    REFUSED,
    /** The protocol above decides, request by request. */
    CONNECTS
  }

  private final Certificates certificates;
  private final boolean checksClients;
  private final Anonymous anonymous;
  private final List<String> protocols;
  private Object revision;
  private SSLContext context;

  /**
   * The exception's message is fit to show as it is.
   *
   * @param protocols those offered by ALPN, if any
   */
  public ServerTls(TlsConfig config, Anonymous anonymous, String... protocols) throws IOException {
    this.certificates = Certificates.load(config);
    this.checksClients = config.caFile().isPresent();
    this.anonymous = anonymous;
    this.protocols = List.of(protocols);
    this.revision = certificates.revision();
    this.context = certificates.newContextAsRevised();
  }

  public boolean checksClients() {
    return checksClients;
  }

  /** Looks whether the files have changed, so it may block. The engine itself reads none. */
  public SSLEngine newEngine() {
    SSLEngine engine = currentContext().createSSLEngine();
    engine.setUseClientMode(false);
    SSLParameters parameters = engine.getSSLParameters();
    parameters.setProtocols(new String[] {"TLSv1.3", "TLSv1.2"});
    parameters.setApplicationProtocols(protocols.toArray(String[]::new));
    if (checksClients && anonymous == Anonymous.REFUSED) {
      parameters.setNeedClientAuth(true);
    } else if (checksClients) {
      parameters.setWantClientAuth(true);
    }
    engine.setSSLParameters(parameters);
    return engine;
  }

  /** A context holds sessions to resume, which would let in a client that is no longer trusted. */
  private synchronized SSLContext currentContext() {
    Object now = certificates.revision();
    if (!now.equals(revision)) {
      revision = now;
      context = certificates.newContextAsRevised();
    }
    return context;
  }
}
