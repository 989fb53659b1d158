package dev.weir.common.yaml;

import dev.weir.common.mistake.InvalidValueException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Durations as Prometheus writes them: whole numbers with units, largest first. */
public final class Durations {
  private static final String SYNTAX =
      "^(?:0|(?=.)(?:(\\d+)y)?(?:(\\d+)w)?(?:(\\d+)d)?(?:(\\d+)h)?(?:(\\d+)m)?(?:(\\d+)s)?(?:(\\d+)ms)?)$";
  static final Map<String, Object> SCHEMA =
      Map.of("type", List.of("string", "integer"), "pattern", SYNTAX, "minimum", 0, "maximum", 0);

  private static final Pattern PATTERN = Pattern.compile(SYNTAX);
  private static final List<String> UNITS = List.of("y", "w", "d", "h", "m", "s", "ms");
  private static final long[] UNIT_MILLIS = {
    31_536_000_000L, 604_800_000, 86_400_000, 3_600_000, 60_000, 1_000, 1
  };
  // Far enough from overflow that callers may convert to nanoseconds and add to a timestamp.
  private static final long MAX_MILLIS = 10 * UNIT_MILLIS[0];

  private Durations() {}

  /** Parses text such as {@code 90s} or {@code 1h30m}. */
  public static Duration parse(String text) {
    Matcher parts = PATTERN.matcher(text);
    if (!parts.matches()) {
      throw text.matches("\\d+")
          ? new InvalidValueException("has no unit", "add one, as in 30s or 5m")
          : new InvalidValueException(
              "is not a duration", "use whole numbers with ms, s, m, h, d, w or y, as in 1m30s");
    }
    double millis = 0;
    for (int unit = 0; unit < UNIT_MILLIS.length; unit++) {
      String digits = parts.group(unit + 1);
      millis += digits == null ? 0 : Double.parseDouble(digits) * UNIT_MILLIS[unit];
    }
    if (millis > MAX_MILLIS) {
      throw new InvalidValueException("is too long", "use at most 10y");
    }
    return Duration.ofMillis((long) millis);
  }

  /** Returns the shortest text that {@link #parse} reads as this duration. */
  public static String format(Duration duration) {
    StringBuilder text = new StringBuilder();
    long millis = duration.toMillis();
    for (int unit = 0; unit < UNIT_MILLIS.length; unit++) {
      if (millis >= UNIT_MILLIS[unit]) {
        text.append(millis / UNIT_MILLIS[unit]).append(UNITS.get(unit));
        millis %= UNIT_MILLIS[unit];
      }
    }
    return text.isEmpty() ? "0s" : text.toString();
  }
}
