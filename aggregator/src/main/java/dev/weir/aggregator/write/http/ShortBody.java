package dev.weir.aggregator.write.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import java.util.concurrent.TimeUnit;

/**
 * The start of an answer's body. The JDK's timeout ends with the headers, so this has its own: no
 * answer that is endless or stalls holds a request open. The status stands in any case.
 */
final class ShortBody implements HttpResponse.BodySubscriber<String> {
  private static final int MAX_BYTES = 16 << 10;

  private final CompletableFuture<String> body = new CompletableFuture<>();
  private final Duration timeout;
  private ByteBuffer kept = ByteBuffer.allocate(0);
  private volatile boolean ended;

  ShortBody(Duration timeout) {
    this.timeout = timeout;
  }

  @Override
  public CompletionStage<String> getBody() {
    return body;
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // Neither stage can fail.
  public void onSubscribe(Flow.Subscription subscription) {
    body.completeOnTimeout("", timeout.toMillis(), TimeUnit.MILLISECONDS)
        .thenRun(
            () -> {
              if (!ended) {
                subscription.cancel();
              }
            });
    subscription.request(Long.MAX_VALUE);
  }

  @Override
  public void onNext(List<ByteBuffer> pieces) {
    if (kept.capacity() == 0) {
      kept = ByteBuffer.allocate(MAX_BYTES);
    }
    for (ByteBuffer piece : pieces) {
      kept.put(piece.slice(piece.position(), Math.min(piece.remaining(), kept.remaining())));
    }
    if (!kept.hasRemaining()) {
      body.complete(text());
    }
  }

  @Override
  public void onError(Throwable error) {
    onComplete();
  }

  @Override
  public void onComplete() {
    ended = true;
    body.complete(text());
  }

  private String text() {
    return new String(kept.array(), 0, kept.position(), UTF_8);
  }
}
