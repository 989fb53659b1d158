package dev.weir.query.internal.gateway.store;

import dev.weir.common.config.StoreAccess;
import dev.weir.common.tls.Certificates;
import dev.weir.query.internal.gateway.api.ApiException;
import java.io.IOException;
import java.net.Proxy;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import okhttp3.Call;
import okhttp3.ConnectionPool;
import okhttp3.ConnectionSpec;
import okhttp3.HttpUrl;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import okhttp3.Request;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The connections to {@code query.url}. It follows no redirect, so that requests and credentials go
 * nowhere else. OkHttp reads on the caller's thread, and its calls can be cancelled from any other.
 */
public final class StoreClient implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StoreClient.class);
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(10);
  private static final int MAX_IDLE_CONNECTIONS = 64;

  private final StoreAccess access;
  private final HttpUrl root;
  private final OkHttpClient http;

  /** Fails, in plain words, if a file of credentials or certificates cannot be used. */
  public StoreClient(StoreAccess access) throws IOException {
    this.access = access;
    access.currentHeaders();
    root = HttpUrl.get(access.url().toString());
    OkHttpClient.Builder builder =
        new OkHttpClient.Builder()
            .followRedirects(false)
            .proxy(Proxy.NO_PROXY)
            // Over HTTP/2 it would buffer up to 16 MiB for each slow client.
            .protocols(List.of(Protocol.HTTP_1_1))
            .connectionPool(new ConnectionPool(MAX_IDLE_CONNECTIONS, 1, TimeUnit.MINUTES))
            .connectTimeout(CONNECT_TIMEOUT)
            .readTimeout(Duration.ZERO)
            .writeTimeout(Duration.ZERO);
    if (root.isHttps()) {
      Certificates certificates = Certificates.load(access.tls());
      builder.sslSocketFactory(
          certificates.newContext().getSocketFactory(),
          certificates
              .trustManager()
              .map(X509TrustManager.class::cast)
              .orElseGet(StoreClient::jdkTrust));
    } else {
      // Spares a plain client the loading of the JDK's authorities.
      builder.connectionSpecs(List.of(ConnectionSpec.CLEARTEXT));
    }
    http = builder.build();
  }

  public StoreAccess access() {
    return access;
  }

  @Override
  public void close() {
    http.connectionPool().evictAll();
  }

  Map<String, String> configuredHeaders() {
    try {
      return access.currentHeaders();
    } catch (IOException e) {
      LOG.error("query: {}", e.getMessage());
      throw ApiException.Kind.BAD_STORE.because(
          "the gateway cannot read its credentials for the store");
    }
  }

  /** {@code path} is in segments, which are encoded here; {@code query} is already encoded. */
  HttpUrl url(List<String> path, String query) {
    HttpUrl.Builder url = root.newBuilder();
    path.forEach(url::addPathSegment);
    String both =
        Stream.of(root.encodedQuery(), query)
            .filter(part -> part != null && !part.isEmpty())
            .collect(Collectors.joining("&"));
    return url.encodedQuery(both.isEmpty() ? null : both).build();
  }

  Call call(Request request) {
    return http.newCall(request);
  }

  private static X509TrustManager jdkTrust() {
    try {
      var factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      factory.init((KeyStore) null);
      return (X509TrustManager) factory.getTrustManagers()[0];
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this JDK has no TLS", e);
    }
  }
}
