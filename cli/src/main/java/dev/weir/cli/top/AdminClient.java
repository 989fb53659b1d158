package dev.weir.cli.top;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Ascii;
import com.google.common.base.Throwables;
import dev.weir.cli.usage.report.Json;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.tls.Certificates;
import dev.weir.common.tls.TlsConfig;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Calls one admin listener. It follows no redirect, so credentials go nowhere else. */
public final class AdminClient {
  private static final Duration TIMEOUT = Duration.ofSeconds(30);
  private static final int MAX_MESSAGE_CHARS = 300;

  record Refusal(@Nullable String error) {}

  private final String base;
  private final HttpClient client;
  private final Optional<String> authorization;

  /** Exceptions here and below have a message for the user. */
  public AdminClient(URI base, TlsConfig tls, Optional<String> authorization) throws IOException {
    this.base = base.toString().replaceFirst("/+$", "");
    this.authorization = authorization;
    client =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(TIMEOUT)
            .sslContext(Certificates.load(tls).newContext())
            .build();
  }

  public byte[] get(String path, Map<String, String> parameters) throws IOException {
    return bodyOf(ask(path, parameters));
  }

  /** As {@link #get}, but empty where the listener has no such thing. */
  public Optional<byte[]> find(String path) throws IOException {
    HttpResponse<byte[]> response = ask(path, Map.of());
    return response.statusCode() == 404 ? Optional.empty() : Optional.of(bodyOf(response));
  }

  private HttpResponse<byte[]> ask(String path, Map<String, String> parameters) throws IOException {
    String query =
        parameters.entrySet().stream()
            .map(next -> next.getKey() + "=" + URLEncoder.encode(next.getValue(), UTF_8))
            .collect(Collectors.joining("&"));
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(base + path + "?" + query)).timeout(TIMEOUT);
    authorization.ifPresent(value -> request.header("Authorization", value));
    return send(request.build());
  }

  private byte[] bodyOf(HttpResponse<byte[]> response) throws IOException {
    return switch (response.statusCode()) {
      case 200 -> response.body();
      case 401, 403 ->
          throw new IOException(
              base
                  + (authorization.isPresent()
                      ? " refused the credentials"
                      : " wants credentials; give --bearer-token-file, or --user and --password-file"));
      default ->
          throw new IOException(
              base + " answered " + response.statusCode() + reason(response.body()));
    };
  }

  private HttpResponse<byte[]> send(HttpRequest request) throws IOException {
    try {
      return client.send(request, HttpResponse.BodyHandlers.ofByteArray());
    } catch (ConnectException e) {
      throw new IOException(
          "nothing answers at " + base + "; start Weir, or name its admin listener with --url", e);
    } catch (IOException e) {
      throw new IOException(
          "cannot ask " + base + ": " + Throwables.getRootCause(e).getMessage(), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IOException("interrupted", e);
    }
  }

  private static String reason(byte[] body) {
    try {
      Refusal refusal = Json.read(body, Refusal.class);
      return refusal.error() == null
          ? ""
          : ": " + Ascii.truncate(refusal.error(), MAX_MESSAGE_CHARS, "...");
    } catch (MalformedException e) {
      return "; is that an admin listener?";
    }
  }
}
