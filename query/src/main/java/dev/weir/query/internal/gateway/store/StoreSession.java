package dev.weir.query.internal.gateway.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.google.common.base.Ascii;
import com.google.common.base.Throwables;
import dev.weir.query.internal.gateway.api.ApiException;
import dev.weir.query.internal.gateway.api.Json;
import dev.weir.query.internal.gateway.http.Exchange;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import okhttp3.Call;
import okhttp3.Headers;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;
import org.jspecify.annotations.Nullable;

/**
 * The store, as one client's request uses it: one call at a time, cancelled when the client's ends.
 */
public final class StoreSession {
  public static final String TENANT = "X-Scope-OrgID";

  private static final int MAX_ERROR_BYTES = 64 << 10;
  private static final int MAX_NOTES = 100;

  /** Reads the value at which the parser stands. */
  public interface DataReader {
    void read(JsonParser in) throws IOException;
  }

  private final StoreClient client;
  private final Exchange exchange;
  private final Headers headers;
  private final Set<String> warnings = new LinkedHashSet<>();
  private volatile @Nullable Call current;

  /** {@code forwarded} are the client's headers that the store may see; "" is no tenant. */
  public StoreSession(StoreClient client, Exchange exchange, HttpHeaders forwarded, String tenant) {
    this.client = client;
    this.exchange = exchange;
    Headers.Builder all = new Headers.Builder();
    forwarded.forEach(
        h ->
            all.addUnsafeNonAscii(
                h.getKey(), new String(h.getValue().getBytes(ISO_8859_1), UTF_8)));
    client.configuredHeaders().forEach(all::set);
    if (!tenant.isEmpty()) {
      all.set(TENANT, tenant);
    }
    headers = all.build();
    exchange.onEnd(status -> cancel());
  }

  /** What the store has warned of so far. Add to it what the client should be told as well. */
  public Set<String> warnings() {
    return warnings;
  }

  public void checkWanted() {
    exchange.checkWanted();
  }

  /** Asks, and reads the {@code data} of the answer. The store's refusal is thrown as it came. */
  public void read(StoreRequest request, DataReader data) {
    try (Response response = send(request, true)) {
      if (!response.isSuccessful()) {
        throw refusal(response);
      }
      try (JsonParser in = open(response)) {
        boolean hadData = false;
        while (Json.nextField(in)) {
          if (in.currentName().equals("data")) {
            hadData = true;
            data.read(in);
          } else if (in.currentName().equals("warnings")) {
            readWarnings(in);
          } else {
            hadData &= !in.currentName().equals("error");
            in.skipChildren();
          }
        }
        if (!hadData) {
          throw notTheApi();
        }
      }
    } catch (IOException | NumberFormatException e) {
      throw failure(e);
    }
  }

  /** With {@code decoded}, the answer is plain JSON, whatever else the client would accept. */
  Response send(StoreRequest request, boolean decoded) throws IOException {
    Headers.Builder sent = headers.newBuilder().removeAll("Content-Type");
    if (decoded) {
      sent.set("Accept", "application/json").removeAll("Range");
    }
    // Without the header, OkHttp asks for gzip and undoes it.
    if (decoded && acceptsGzip()) {
      sent.removeAll("Accept-Encoding");
    } else if (decoded || headers.get("Accept-Encoding") == null) {
      sent.set("Accept-Encoding", "identity");
    }
    RequestBody body = null;
    if (request.method().equals("POST")) {
      body = RequestBody.create(request.body());
      if (!request.contentType().isEmpty()) {
        sent.addUnsafeNonAscii("Content-Type", request.contentType());
      }
    }
    Call call =
        client.call(
            new Request.Builder()
                .url(client.url(request.path(), request.urlQuery()))
                .headers(sent.build())
                .method(request.method(), body)
                .build());
    current = call;
    exchange.checkWanted();
    Response response = call.execute();
    if (response.isRedirect()) {
      response.close();
      throw ApiException.Kind.BAD_STORE.because(
          "the store redirects; query.url must be the address that answers");
    }
    return response;
  }

  boolean acceptsGzip() {
    return headers.values("Accept-Encoding").stream()
        .anyMatch(value -> value.matches("(?i)(.*[, ])?gzip *(,.*|; *q=(1|0\\.0*[1-9]).*)?"));
  }

  /** Stands at the start of the answer's object. */
  static JsonParser open(Response response) throws IOException {
    JsonParser in = Json.FACTORY.createParser(response.body().byteStream());
    if (in.nextToken() != JsonToken.START_OBJECT) {
      throw notTheApi();
    }
    return in;
  }

  void readWarnings(JsonParser in) throws IOException {
    boolean isList = in.isExpectedStartArrayToken();
    while (isList && Json.nextItem(in)) {
      if (warnings.size() < MAX_NOTES) {
        warnings.add(in.getText());
      }
      in.skipChildren();
    }
  }

  ApiException failure(Exception cause) {
    exchange.checkWanted();
    if (cause instanceof JsonProcessingException || cause instanceof NumberFormatException) {
      return notTheApi();
    }
    Throwable root = Throwables.getRootCause(cause);
    return ApiException.Kind.BAD_STORE.because(
        "no whole answer from the store: "
            + Objects.requireNonNullElse(root.getMessage(), root.getClass().getSimpleName()));
  }

  static ApiException notTheApi() {
    return ApiException.Kind.BAD_STORE.because(
        "the store's answer is not that of the Prometheus API");
  }

  /** Once an answer is read to its end, its connection is back in the pool, and safe from this. */
  private void cancel() {
    Call call = current;
    if (call != null) {
      call.cancel();
    }
  }

  private static ApiException refusal(Response response) throws IOException {
    String text = response.peekBody(MAX_ERROR_BYTES).string();
    Map<String, String> fields = new HashMap<>();
    try (JsonParser in = Json.FACTORY.createParser(text)) {
      in.nextToken();
      while (Json.nextField(in)) {
        fields.put(in.currentName(), in.getText());
        in.skipChildren();
      }
    } catch (JsonProcessingException plainText) {
      fields.clear();
    }
    return new ApiException(
        response.code(),
        fields.getOrDefault("errorType", "unavailable"),
        fields.getOrDefault(
            "error",
            "the store answered "
                + response.code()
                + ": "
                + Ascii.truncate(text.strip(), 500, "...")));
  }
}
