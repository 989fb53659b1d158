package dev.weir.client.export;

import java.io.IOException;
import java.net.ConnectException;
import java.net.http.HttpClient;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import javax.net.ssl.SSLHandshakeException;
import org.jspecify.annotations.Nullable;

/** Posts a request until it is taken or refused, or until resending could count it twice. */
final class OtlpSender {
  private static final Set<Integer> COME_AGAIN = Set.of(429, 502, 503, 504);
  private static final long FIRST_PAUSE_MILLIS = 100;
  private static final long LONGEST_PAUSE_MILLIS = 5000; // short enough for a last flush to resend

  private final HttpClient http;
  private final HttpRequest.Builder template;
  private final Duration requestTimeout;
  private final Duration resendFor;

  OtlpSender(
      HttpClient http, HttpRequest.Builder template, Duration requestTimeout, Duration resendFor) {
    this.http = http;
    this.template = template;
    this.requestTimeout = requestTimeout;
    this.resendFor = resendFor;
  }

  /** A try that is worth repeating. */
  private record Setback(String reason, boolean mayHaveArrived, long retryAfterMillis) {}

  void send(byte[] body, Consumer<String> problems) throws IOException, InterruptedException {
    HttpRequest request =
        template.copy().POST(HttpRequest.BodyPublishers.ofByteArray(body)).build();
    // A request that never left cannot count twice, so it waits for as long as the outage lasts.
    boolean mayHaveArrived = false;
    long since = 0;
    for (long pause = FIRST_PAUSE_MILLIS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
      since = mayHaveArrived ? since : System.nanoTime();
      Setback setback = attempt(request);
      if (setback == null) {
        return;
      }
      if (pause == FIRST_PAUSE_MILLIS) {
        problems.accept(setback.reason() + "; trying again");
      }
      mayHaveArrived |= setback.mayHaveArrived();
      long jittered = ThreadLocalRandom.current().nextLong(pause / 2, pause);
      long asked = Math.min(setback.retryAfterMillis(), resendFor.toMillis() / 2);
      Thread.sleep(Math.max(jittered, asked));
      if (mayHaveArrived && System.nanoTime() - since > resendFor.toNanos()) {
        throw new IOException("gave up a request, which may not have counted: " + setback.reason());
      }
    }
  }

  /** Returns null once the request is taken. */
  private @Nullable Setback attempt(HttpRequest request) throws IOException, InterruptedException {
    // The request's own timeout ends with the reply's headers, and a body can stall too. sendAsync
    // will not do: it answers through the common pool, which the application may be keeping busy.
    var reply = new FutureTask<>(() -> http.send(request, HttpResponse.BodyHandlers.ofByteArray()));
    var poster = new Thread(reply, "weir-client-otlp");
    poster.setDaemon(true);
    poster.start();
    try {
      return judge(reply.get(2 * requestTimeout.toNanos(), TimeUnit.NANOSECONDS));
    } catch (ExecutionException e) {
      Throwable cause = e.getCause();
      boolean neverLeft =
          cause instanceof ConnectException
              || cause instanceof HttpConnectTimeoutException
              || cause instanceof SSLHandshakeException;
      return new Setback((neverLeft ? "cannot connect: " : "no answer: ") + cause, !neverLeft, 0);
    } catch (TimeoutException e) {
      return new Setback("the answer did not end", true, 0);
    } finally {
      reply.cancel(true);
    }
  }

  private static @Nullable Setback judge(HttpResponse<byte[]> reply) throws IOException {
    int status = reply.statusCode();
    if (status / 100 == 2) {
      byte[] partialSuccess = ProtoMessage.readBytes(reply.body(), 1);
      long rejected = ProtoMessage.readVarint(partialSuccess, 1);
      if (rejected > 0) {
        throw new IOException(rejected + " points were rejected" + explanation(partialSuccess));
      }
      return null;
    }
    String reason = "HTTP " + status + explanation(reply.body());
    if (!COME_AGAIN.contains(status)) {
      throw new IOException(reason);
    }
    String seconds = reply.headers().firstValue("Retry-After").orElse("");
    return new Setback(
        reason, true, seconds.matches("\\d{1,6}") ? 1000 * Long.parseLong(seconds) : 0);
  }

  /** A status and a partial success both have their text in field 2. */
  private static String explanation(byte[] message) {
    String text = new String(ProtoMessage.readBytes(message, 2), StandardCharsets.UTF_8);
    return text.isEmpty() ? "" : ": " + text.replaceAll("\\p{Cntrl}", " ");
  }
}
