package dev.weir.query.internal.gateway.api;

import com.google.common.primitives.Doubles;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.Durations;
import java.math.BigDecimal;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;

/** Times and durations as the API writes them. */
public final class Times {
  // About 30,000 years, which keeps every sum of two times far from overflow.
  private static final double MAX_SECONDS = 1e12;

  private Times() {}

  /** Seconds since the epoch, or RFC 3339. */
  public static long instantMillis(Parameters parameters, String name) {
    String text = parameters.get(name);
    Double seconds = Doubles.tryParse(text);
    if (seconds != null && Math.abs(seconds) < MAX_SECONDS) {
      return Math.round(seconds * 1000);
    }
    try {
      return OffsetDateTime.parse(text).toInstant().toEpochMilli();
    } catch (DateTimeParseException | ArithmeticException e) {
      throw ApiException.badParameter(name, "is neither a Unix time nor an RFC 3339 one");
    }
  }

  /** Seconds, or a duration such as {@code 1m30s}. */
  public static long durationMillis(Parameters parameters, String name) {
    String text = parameters.get(name);
    Double seconds = Doubles.tryParse(text);
    if (seconds != null && Math.abs(seconds) < MAX_SECONDS) {
      return Math.round(seconds * 1000);
    }
    try {
      return Durations.parse(text).toMillis();
    } catch (InvalidValueException e) {
      throw ApiException.badParameter(name, "is neither seconds nor a duration such as 30s");
    }
  }

  public static String seconds(long millis) {
    return millis % 1000 == 0
        ? Long.toString(millis / 1000)
        : BigDecimal.valueOf(millis, 3).toPlainString();
  }
}
