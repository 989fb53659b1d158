package dev.weir.router.otlp;

import static java.util.Map.entry;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The names that Prometheus gives OTLP metrics by default. */
final class PrometheusNames {
  /** What a metric's type adds to its name. */
  enum Ending {
    NONE,
    /** A monotonic sum's. */
    TOTAL,
    /** A gauge's, if its unit is 1. */
    RATIO
  }

  private static final CharMatcher DIGIT = CharMatcher.inRange('0', '9');
  private static final Splitter WORDS =
      Splitter.on(
              DIGIT
                  .or(CharMatcher.inRange('a', 'z'))
                  .or(CharMatcher.inRange('A', 'Z'))
                  .or(CharMatcher.is(':'))
                  .negate())
          .omitEmptyStrings();

  private static final Map<String, String> UNITS =
      Map.ofEntries(
          entry("1", ""),
          entry("%", "percent"),
          entry("ns", "nanoseconds"),
          entry("us", "microseconds"),
          entry("ms", "milliseconds"),
          entry("s", "seconds"),
          entry("min", "minutes"),
          entry("h", "hours"),
          entry("d", "days"),
          entry("By", "bytes"),
          entry("KBy", "kilobytes"),
          entry("MBy", "megabytes"),
          entry("GBy", "gigabytes"),
          entry("TBy", "terabytes"),
          entry("KiBy", "kibibytes"),
          entry("MiBy", "mebibytes"),
          entry("GiBy", "gibibytes"),
          entry("TiBy", "tibibytes"),
          entry("A", "amperes"),
          entry("Cel", "celsius"),
          entry("g", "grams"),
          entry("Hz", "hertz"),
          entry("J", "joules"),
          entry("m", "meters"),
          entry("V", "volts"),
          entry("W", "watts"));

  private static final Map<String, String> PERIODS =
      Map.of(
          "s", "second", "m", "minute", "h", "hour", "d", "day", "w", "week", "mo", "month", "y",
          "year");

  private PrometheusNames() {}

  /** Empty for a name without a letter or a digit. */
  static String name(String name, String unit, Ending ending) {
    List<String> words = new ArrayList<>(WORDS.splitToList(name));
    if (words.isEmpty()) {
      return "";
    }
    for (String suffix : unitWords(unit)) {
      if (!words.contains(suffix)) {
        words.add(suffix);
      }
    }
    if (ending == Ending.TOTAL) {
      endWith("total", words);
    } else if (ending == Ending.RATIO && unit.equals("1")) {
      endWith("ratio", words);
    }
    String joined = String.join("_", words);
    return DIGIT.matches(joined.charAt(0)) ? "_" + joined : joined;
  }

  static String unit(String unit) {
    return String.join("_", unitWords(unit));
  }

  /** The quantity and then the {@code per_} part, as far as the unit has them. */
  private static List<String> unitWords(String unit) {
    int slash = unit.indexOf('/');
    String quantity = spell(slash < 0 ? unit : unit.substring(0, slash), UNITS);
    String period = slash < 0 ? "" : spell(unit.substring(slash + 1), PERIODS);
    List<String> words = new ArrayList<>();
    if (!quantity.isEmpty()) {
      words.add(quantity);
    }
    if (!period.isEmpty()) {
      words.add("per_" + period);
    }
    return words;
  }

  private static String spell(String part, Map<String, String> known) {
    String symbol = part.strip();
    boolean annotated = symbol.contains("{") || symbol.contains("}");
    return annotated ? "" : String.join("_", WORDS.split(known.getOrDefault(symbol, symbol)));
  }

  private static void endWith(String word, List<String> words) {
    words.removeIf(word::equals);
    words.add(word);
  }
}
