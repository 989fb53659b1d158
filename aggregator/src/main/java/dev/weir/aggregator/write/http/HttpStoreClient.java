package dev.weir.aggregator.write.http;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.weir.aggregator.write.send.StoreClient;
import dev.weir.aggregator.write.send.StoreRequest;
import dev.weir.aggregator.write.send.StoreResponse;
import dev.weir.common.config.RemoteWriteConfig;
import dev.weir.common.time.Clock;
import dev.weir.common.tls.Certificates;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.UnknownHostException;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Posts to one store. It follows no redirect, so credentials go to the configured URL only. */
public final class HttpStoreClient implements StoreClient {
  private static final String V1_TYPE = "application/x-protobuf";
  // Mimir reads the body as 1.0 if there is a space after the semicolon.
  private static final String V2_TYPE = V1_TYPE + ";proto=io.prometheus.write.v2.Request";
  private static final String USER_AGENT =
      "Weir/"
          + Objects.requireNonNullElse(
              HttpStoreClient.class.getPackage().getImplementationVersion(), "dev");
  // A thread for each request in flight, which the sender bounds; idle ones end.
  private static final Executor THREADS =
      Executors.newCachedThreadPool(
          new ThreadFactoryBuilder().setDaemon(true).setNameFormat("weir-store-%d").build());

  private final RemoteWriteConfig config;
  private final Clock clock;
  private final Certificates certificates;
  private final Authorizer authorizer;
  private @Nullable StoreConnections connections;
  private @Nullable Object certificatesRevision;

  /** Fails, in plain words, if a file of credentials or certificates cannot be used. */
  public HttpStoreClient(RemoteWriteConfig config, Clock clock) throws IOException {
    this.config = config;
    this.clock = clock;
    try {
      this.certificates = Certificates.load(config.tls());
      this.authorizer = authorizer(config, clock);
      config.access().currentHeaders();
    } catch (IOException e) {
      throw new IOException("remote_write " + config.name() + ": " + e.getMessage(), e);
    }
  }

  @Override
  public void send(StoreRequest request, Consumer<StoreResponse> onResponse) {
    THREADS.execute(() -> onResponse.accept(exchange(request)));
  }

  private StoreResponse exchange(StoreRequest request) {
    Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    try {
      URI url = config.tenancy().urlFor(config.url(), request.tenant());
      headers.putAll(config.access().currentHeaders());
      headers.putAll(authorizer.headersFor(url, request.body()));
      Answer answer =
          connections().post(url, allHeaders(request, headers), request.body(), config.timeout());
      if (answer.status() == 401) {
        authorizer.refused(headers);
      }
      String body = answer.body();
      return new StoreResponse(
          answer.status(),
          body.isEmpty() ? "" : clean(body, headers),
          AnswerHeaders.retryAfterMillis(answer.headers(), clock.millis()),
          AnswerHeaders.written(answer.headers()));
    } catch (IOException | TimeoutException | RuntimeException e) {
      return StoreResponse.failed(clean(explain(e), headers));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return StoreResponse.failed("interrupted");
    }
  }

  private static Authorizer authorizer(RemoteWriteConfig config, Clock clock) throws IOException {
    if (config.oauth2().isPresent()) {
      return new OAuth2Tokens(config.oauth2().get(), config.timeout(), clock);
    }
    return config.sigv4().isPresent()
        ? new SigV4Signer(config.sigv4().get(), config.timeout())
        : Authorizer.NONE;
  }

  private String clean(String text, Map<String, String> headers) {
    Map<String, String> secret = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    secret.putAll(headers);
    config.tenancy().header().ifPresent(secret::remove);
    return Redaction.clean(text, config.url(), secret);
  }

  private Map<String, String> allHeaders(StoreRequest request, Map<String, String> configured) {
    Map<String, String> all = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    all.put("User-Agent", USER_AGENT);
    all.put("Content-Type", request.v2() ? V2_TYPE : V1_TYPE);
    all.put("Content-Encoding", "snappy");
    all.put("X-Prometheus-Remote-Write-Version", request.v2() ? "2.0.0" : "0.1.0");
    all.putAll(configured);
    // A configured tenant is only a default: merging tenants would give a series two writers.
    String tenant = config.tenancy().orFallback(request.tenant());
    if (!tenant.isEmpty()) {
      config.tenancy().header().ifPresent(name -> all.put(name, tenant));
    }
    if (request.attempt() > 0) {
      all.put("Retry-Attempt", Integer.toString(request.attempt()));
    }
    return all;
  }

  /** Begun afresh for new certificates. Those of the old ones close once they have been idle. */
  private synchronized StoreConnections connections() {
    Object revision = certificates.revision();
    if (connections == null || !revision.equals(certificatesRevision)) {
      certificatesRevision = revision;
      connections =
          new StoreConnections(config.url(), isPlain() ? null : certificates.newContext(), THREADS);
    }
    return connections;
  }

  private boolean isPlain() {
    return "http".equalsIgnoreCase(config.url().getScheme());
  }

  private String explain(Exception e) {
    String authority = config.url().getAuthority();
    Throwable root = Throwables.getRootCause(e);
    String detail = Objects.requireNonNullElse(root.getMessage(), root.getClass().getSimpleName());
    if (e instanceof TimeoutException) {
      return "No answer from " + authority + " within " + config.timeout().toMillis() + " ms.";
    } else if (e instanceof UnknownHostException) {
      return "The name " + config.url().getHost() + " does not resolve.";
    } else if (e instanceof ConnectException) {
      return "Cannot connect to " + authority + ".";
    } else if (Throwables.getCausalChain(e).stream().anyMatch(SSLException.class::isInstance)) {
      return "TLS with " + authority + " failed (check the tls section): " + detail;
    }
    return Objects.requireNonNullElse(e.getMessage(), detail);
  }
}
