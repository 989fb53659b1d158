package dev.weir.aggregator.write.http;

import com.google.common.primitives.Longs;
import dev.weir.aggregator.write.send.StoreResponse;
import io.netty.handler.codec.http.HttpHeaders;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** Reads the headers of a store's answer. One that makes no sense counts as left out. */
final class AnswerHeaders {
  private AnswerHeaders() {}

  static long retryAfterMillis(HttpHeaders headers, long nowMillis) {
    String value = headers.get("Retry-After", "0").strip();
    Long seconds = Longs.tryParse(value);
    if (seconds != null) {
      return TimeUnit.SECONDS.toMillis(Math.max(0, Math.min(seconds, Integer.MAX_VALUE)));
    }
    try {
      ZonedDateTime when = ZonedDateTime.parse(value, DateTimeFormatter.RFC_1123_DATE_TIME);
      return Math.max(0, when.toInstant().toEpochMilli() - nowMillis);
    } catch (DateTimeParseException e) {
      return 0;
    }
  }

  static long written(HttpHeaders headers) {
    Optional<Long> samples = count(headers, "X-Prometheus-Remote-Write-Samples-Written");
    Optional<Long> histograms = count(headers, "X-Prometheus-Remote-Write-Histograms-Written");
    if (samples.isEmpty() && histograms.isEmpty()) {
      return StoreResponse.UNSAID;
    }
    return samples.orElse(0L) + histograms.orElse(0L);
  }

  private static Optional<Long> count(HttpHeaders headers, String name) {
    return Optional.ofNullable(headers.get(name)).map(String::strip).map(Longs::tryParse);
  }
}
