package dev.weir.common.yaml;

import dev.weir.common.mistake.InvalidValueException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Sizes in bytes: {@code KiB} to {@code TiB} count in 1,024s, {@code KB} to {@code TB} in 1,000s.
 */
public final class ByteSizes {
  private static final String SYNTAX = "^(\\d+(?:\\.\\d+)?) ?(?:([KMGTkmgt])(i?))?[Bb]?$";
  static final Map<String, Object> SCHEMA =
      Map.of("type", List.of("string", "integer"), "pattern", SYNTAX);

  private static final Pattern PATTERN = Pattern.compile(SYNTAX);
  private static final String PREFIXES = "KMGT";

  private ByteSizes() {}

  static long parse(String text, long least, long most) {
    Matcher parts = PATTERN.matcher(text);
    if (!parts.matches()) {
      throw new InvalidValueException("is not a size", "write it as in 512KiB, 64MiB or 2GiB");
    }
    double bytes = Double.parseDouble(parts.group(1));
    if (parts.group(2) != null) {
      int power = PREFIXES.indexOf(parts.group(2).toUpperCase(Locale.ROOT)) + 1;
      bytes *= Math.pow(parts.group(3).isEmpty() ? 1000 : 1024, power);
    }
    if (bytes < least || bytes > most) {
      throw new InvalidValueException(
          "is out of range", "use a size from " + format(least) + " to " + format(most));
    }
    return (long) bytes;
  }

  /** Returns the size in the largest binary unit that divides it. */
  public static String format(long bytes) {
    int power = Math.min(Long.numberOfTrailingZeros(bytes) / 10, PREFIXES.length());
    return bytes == 0 || power == 0
        ? bytes + "B"
        : "%d%siB".formatted(bytes >> (10 * power), PREFIXES.charAt(power - 1));
  }
}
