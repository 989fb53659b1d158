package dev.weir.common.yaml;

import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.mistake.Spelling;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;

/** The everyday kinds of single value. */
public final class Scalars {
  /** Any text, the empty one too. */
  public static final Scalar<String> TEXT =
      new Scalar<>(text -> text, Map.of("type", List.of("string", "number", "boolean")));

  public static final Scalar<String> NON_EMPTY_TEXT = TEXT.map(Scalars::nonEmpty);

  public static final Scalar<Boolean> BOOLEAN =
      new Scalar<>(Scalars::bool, orVariable(Map.of("type", "boolean")));

  /** A duration, zero included, written as in Prometheus: {@code 1h30m}. */
  public static final Scalar<Duration> DURATION =
      new Scalar<>(Durations::parse, orVariable(Durations.SCHEMA));

  public static final Scalar<Duration> POSITIVE_DURATION = durationFrom(Duration.ofMillis(1));

  /** An RFC 3339 time with its zone. */
  public static final Scalar<Instant> INSTANT = text(Scalars::instant);

  /** A path; a relative one starts from the working directory. */
  public static final Scalar<Path> PATH = NON_EMPTY_TEXT.map(Scalars::path);

  private Scalars() {}

  /** Text that {@code parser} converts, or refuses with an {@link InvalidValueException}. */
  public static <T> Scalar<T> text(Function<String, T> parser) {
    return new Scalar<>(parser, Map.of("type", "string"));
  }

  public static Scalar<Duration> durationFrom(Duration least) {
    return DURATION.map(
        duration -> {
          if (duration.compareTo(least) < 0) {
            throw new InvalidValueException(
                duration.isZero() ? "is not above zero" : "is too short",
                "use a duration of " + Durations.format(least) + " or more, such as 10s");
          }
          return duration;
        });
  }

  /** A size such as {@code 64MiB}, within bounds. */
  public static Scalar<Long> bytes(long least, long most) {
    return new Scalar<>(text -> ByteSizes.parse(text, least, most), orVariable(ByteSizes.SCHEMA));
  }

  public static Scalar<Integer> integer(int least, int most) {
    return wholeNumber(least, most).map(Long::intValue);
  }

  public static Scalar<Long> wholeNumber(long least, long most) {
    return new Scalar<>(
        text -> wholeNumber(text, least, most),
        orVariable(Map.of("type", "integer", "minimum", least, "maximum", most)));
  }

  /** A finite number, which may have a fraction. */
  public static Scalar<Double> number(double least, double most) {
    return new Scalar<>(
        text -> number(text, least, most), orVariable(Map.of("type", "number", "minimum", least)));
  }

  /** One of an enum's constants, written in lower case. */
  public static <E extends Enum<E>> Scalar<E> choice(Class<E> type) {
    Map<String, E> words = new LinkedHashMap<>();
    Arrays.stream(type.getEnumConstants())
        .forEach(e -> words.put(e.name().toLowerCase(Locale.ROOT), e));
    return choice(words);
  }

  /** One of the given words; the user's case does not matter. */
  public static <T> Scalar<T> choice(Map<String, T> words) {
    Map<String, T> anyCase = new HashMap<>();
    words.forEach((word, value) -> anyCase.put(word.toLowerCase(Locale.ROOT), value));
    return new Scalar<>(
        text -> {
          T chosen = anyCase.get(text.toLowerCase(Locale.ROOT));
          if (chosen == null) {
            throw new InvalidValueException("is not known", Spelling.suggest(text, words.keySet()));
          }
          return chosen;
        },
        orVariable(Map.of("enum", List.copyOf(words.keySet()))));
  }

  /** Widens a schema to admit {@code ${NAME}}, whose value an editor cannot know. */
  public static Map<String, Object> orVariable(Map<String, Object> schema) {
    return Map.of("anyOf", List.of(schema, Map.of("type", "string", "pattern", "\\$\\{")));
  }

  private static String nonEmpty(String text) {
    if (text.isBlank()) {
      throw new InvalidValueException("is empty", "give a value, or remove the key");
    }
    return text;
  }

  private static Path path(String text) {
    try {
      return Path.of(
          text.startsWith("~/") ? System.getProperty("user.home") + text.substring(1) : text);
    } catch (InvalidPathException e) {
      throw new InvalidValueException("is not a path (" + e.getReason() + ")", "use plain ASCII");
    }
  }

  private static Boolean bool(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw new InvalidValueException("is not true or false", "write true or false");
    };
  }

  private static Long wholeNumber(String text, long least, long most) {
    String fix = "use a whole number from " + least + " to " + most;
    if (!text.matches("-?\\d[\\d_]*")) {
      throw new InvalidValueException("is not a whole number", fix);
    }
    try {
      long number = Long.parseLong(text.replace("_", ""));
      if (number >= least && number <= most) {
        return number;
      }
    } catch (NumberFormatException tooLong) {
      throw new InvalidValueException("is out of range", fix);
    }
    throw new InvalidValueException("is out of range", fix);
  }

  private static Double number(String text, double least, double most) {
    if (!text.matches("-?(\\d[\\d_]*\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?")) {
      throw new InvalidValueException("is not a number", "write digits only, as in 1000 or 0.5");
    }
    double number = Double.parseDouble(text.replace("_", ""));
    if (number < least || number > most) {
      throw new InvalidValueException(
          "is out of range", "use a number from " + least + " to " + most);
    }
    return number;
  }

  private static Instant instant(String text) {
    try {
      Instant time =
          OffsetDateTime.parse(
                  text.replace(' ', 'T').replaceFirst("([+-]\\d\\d)(\\d\\d)$", "$1:$2"))
              .toInstant();
      if (Character.isDigit(text.charAt(0))) {
        return time;
      }
    } catch (DateTimeParseException e) {
      throw notATime();
    }
    throw notATime();
  }

  private static InvalidValueException notATime() {
    return new InvalidValueException(
        "is not a time with a zone", "write it as in 2027-01-05T00:00:00Z");
  }
}
