package dev.weir.query.internal.source;

import com.google.common.base.Throwables;
import dev.weir.common.config.ImpactConfig;
import dev.weir.common.config.StoreAccess;
import dev.weir.common.tls.Certificates;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import javax.net.ssl.HttpsURLConnection;

/**
 * Fetches a store's {@code /api/v1/rules}, or a gateway's record. It follows no redirect, so
 * credentials stay there.
 */
public final class RulesApi {
  private static final int TIMEOUT_MILLIS = 20_000;
  private static final int MAX_BYTES = 32 << 20;

  private RulesApi() {}

  static void read(StoreAccess store, Collector out) {
    URI url = store.url();
    String path = url.getRawPath().replaceFirst("/+$", "");
    // The URL's query may hold a secret, so it is not in the name.
    String name =
        url.getScheme()
            + "://"
            + url.getRawAuthority()
            + path
            + (path.endsWith("/rules") || path.endsWith(ImpactConfig.GATEWAY_RECORD)
                ? ""
                : "/api/v1/rules");
    try {
      String answer =
          fetch(
              URI.create(name + (url.getRawQuery() == null ? "" : "?" + url.getRawQuery())),
              store,
              TIMEOUT_MILLIS);
      if (!answer.contains("\"groups\"") && !answer.contains("\"gateway_queries\"")) {
        throw new IOException("the answer is no list of rules");
      }
      new DocumentReader(name, out).read(answer, line -> 0);
    } catch (IOException e) {
      out.unread(name, String.valueOf(Throwables.getRootCause(e).getMessage()), "");
    }
  }

  /** Returns the body of a GET, with the store's credentials and certificates. */
  public static String fetch(URI url, StoreAccess store, int timeoutMillis) throws IOException {
    HttpURLConnection request = (HttpURLConnection) url.toURL().openConnection();
    try {
      if (request instanceof HttpsURLConnection secure) {
        secure.setSSLSocketFactory(Certificates.load(store.tls()).newContext().getSocketFactory());
      }
      request.setInstanceFollowRedirects(false);
      request.setConnectTimeout(timeoutMillis);
      request.setReadTimeout(timeoutMillis);
      store.currentHeaders().forEach(request::setRequestProperty);
      if (request.getResponseCode() != HttpURLConnection.HTTP_OK) {
        throw new IOException("the store answered " + request.getResponseCode());
      }
      byte[] body = request.getInputStream().readNBytes(MAX_BYTES + 1);
      if (body.length > MAX_BYTES) {
        throw new IOException("the answer is larger than 32 MiB");
      }
      return new String(body, StandardCharsets.UTF_8);
    } finally {
      request.disconnect();
    }
  }
}
