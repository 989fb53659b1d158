package dev.weir.cli.kubernetes;

import com.google.common.base.CharMatcher;
import com.google.common.reflect.TypeToken;
import com.google.gson.JsonObject;
import dev.weir.common.config.KubernetesConfig.Api;
import io.kubernetes.client.openapi.ApiClient;
import io.kubernetes.client.openapi.ApiException;
import io.kubernetes.client.openapi.Pair;
import io.kubernetes.client.util.Watch;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.lang.reflect.Type;
import java.net.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import okhttp3.Call;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import org.jspecify.annotations.Nullable;

/**
 * Makes calls to Kubernetes. Objects stay JSON and skip the client's models, so that a field of a
 * newer Kubernetes cannot fail a read.
 */
final class ApiServer {
  private static final Type EVENT = new TypeToken<Watch.Response<JsonObject>>() {}.getType();
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);

  private final Api api;
  private final ApiClient client;

  private ApiServer(Api api, ApiClient client) {
    this.api = api;
    this.client = client;
  }

  /** Reads the authority's certificates, and makes no call yet. */
  static ApiServer at(Api api) throws IOException {
    // HTTP/1.1 gives each call a connection of its own, so one that hangs is never used again.
    OkHttpClient http =
        new OkHttpClient.Builder()
            .protocols(List.of(Protocol.HTTP_1_1))
            .proxy(Proxy.NO_PROXY)
            .followRedirects(false)
            .connectTimeout(CONNECT_TIMEOUT)
            .readTimeout(Duration.ZERO)
            .build();
    ApiClient client = new ApiClient(http);
    client.setBasePath(CharMatcher.is('/').trimTrailingFrom(api.server().toString()));
    client.setUserAgent("weir");
    if (api.caFile().isPresent()) {
      Path file = api.caFile().get();
      try {
        client.setSslCaCert(new ByteArrayInputStream(Files.readAllBytes(file)));
      } catch (IOException | RuntimeException e) {
        throw new IOException("no certificate can be read from " + file, e);
      }
    }
    return new ApiServer(api, client);
  }

  /** Prepares a GET that another thread may cancel, and that fails once it has taken this long. */
  Call call(WatchedObjects selection, Map<String, String> query, Duration timeout)
      throws IOException {
    List<Pair> pairs = new ArrayList<>();
    selection.selectors().forEach((name, value) -> pairs.add(new Pair(name, value)));
    query.forEach((name, value) -> pairs.add(new Pair(name, value)));
    return call("GET", selection.path(), pairs, null, timeout);
  }

  /** Reads or writes one object, and returns it as the server has it. */
  JsonObject exchange(String method, String path, @Nullable JsonObject body, Duration timeout)
      throws IOException {
    return read(call(method, path, List.of(), body, timeout));
  }

  private Call call(
      String method, String path, List<Pair> pairs, @Nullable JsonObject body, Duration timeout)
      throws IOException {
    Map<String, String> headers = new HashMap<>(Map.of("Accept", "application/json"));
    if (body != null) {
      headers.put("Content-Type", "application/json");
    }
    if (api.tokenFile().isPresent()) {
      headers.put("Authorization", "Bearer " + token(api.tokenFile().get()));
    }
    try {
      Call call =
          client.buildCall(
              client.getBasePath(),
              path,
              method,
              pairs,
              List.of(),
              body,
              headers,
              Map.of(),
              Map.of(),
              new String[0],
              null);
      call.timeout().timeout(timeout.toMillis(), TimeUnit.MILLISECONDS);
      return call;
    } catch (ApiException e) {
      throw failure(e);
    }
  }

  JsonObject read(Call call) throws IOException {
    try {
      return client.<JsonObject>execute(call, JsonObject.class).getData();
    } catch (ApiException e) {
      throw failure(e);
    }
  }

  /** Passes on each event's type and object, until the server ends the watch. */
  void watch(Call call, BiConsumer<String, JsonObject> events) throws IOException {
    try (Watch<JsonObject> watch = Watch.createWatch(client, call, EVENT)) {
      for (Watch.Response<JsonObject> event : watch) {
        if (event.type.equals("ERROR")) {
          Integer status = event.status == null ? null : event.status.getCode();
          throw status == null ? new IOException("the watch failed") : new ApiFailure(status);
        }
        events.accept(event.type, event.object);
      }
    } catch (ApiException e) {
      throw failure(e);
    }
  }

  /** Read for every call, because the kubelet replaces the token before it expires. */
  private static String token(Path file) throws IOException {
    String token;
    try {
      token = Files.readString(file).strip();
    } catch (IOException e) {
      throw new IOException("the token cannot be read from " + file);
    }
    if (token.isEmpty() || !CharMatcher.inRange('!', '~').matchesAllOf(token)) {
      throw new IOException(file + " does not hold a token");
    }
    return token;
  }

  private static IOException failure(ApiException e) {
    return e.getCause() instanceof IOException cause ? cause : new ApiFailure(e.getCode());
  }
}
