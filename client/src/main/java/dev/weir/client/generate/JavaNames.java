package dev.weir.client.generate;

import java.text.Normalizer;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import javax.lang.model.SourceVersion;

/** Gives out the identifiers of one scope. What is exported keeps the spec's own spelling. */
final class JavaNames {
  // The types that generated code names, and then the file names that Windows keeps for itself.
  private static final List<String> RESERVED_TYPES =
      List.of(
          "Counter",
          "Gauge",
          "Histogram",
          "Metric",
          "MetricsClient",
          "Nullable",
          "List",
          "String",
          "Override",
          "Aux",
          "Con",
          "Nul",
          "Prn");
  private static final List<String> RESERVED_PARAMETERS =
      List.of("value", "client", "hash", "entry");

  // In lower case, since types are files, and many file systems ignore case.
  private final Set<String> taken = new HashSet<>();

  private JavaNames(List<String> reserved) {
    reserved.forEach(this::take);
  }

  static JavaNames forTypes() {
    return new JavaNames(RESERVED_TYPES);
  }

  /** Names a type for each key: {@code http.request_count} is {@code HttpRequestCount}. */
  Map<String, String> types(Collection<String> keys, String kind) {
    return assign(sorted(keys), key -> afterLetters(kind, pascal(key)), kind, "");
  }

  static Map<String, String> parameters(Collection<String> keys) {
    return new JavaNames(RESERVED_PARAMETERS).assign(sorted(keys), JavaNames::camel, "Tag", "");
  }

  /** Of two values with one name the earlier has it, so a new last value takes no other's. */
  static Map<String, String> constants(List<String> keys) {
    return new JavaNames(List.of()).assign(keys, JavaNames::upperSnake, "", "_");
  }

  /** Every key that can have its plain name gets it, before any other is given a suffix. */
  private Map<String, String> assign(
      List<String> keys, UnaryOperator<String> plain, String suffix, String beforeNumber) {
    var names = new HashMap<String, String>();
    for (String key : keys) {
      if (take(plain.apply(key))) {
        names.put(key, plain.apply(key));
      }
    }
    for (String key : keys) {
      for (int number = 1; !names.containsKey(key); number++) {
        String name = plain.apply(key) + suffix + (number == 1 ? "" : beforeNumber + number);
        if (take(name)) {
          names.put(key, name);
        }
      }
    }
    return names;
  }

  private static List<String> sorted(Collection<String> keys) {
    return keys.stream().sorted().toList();
  }

  private boolean take(String name) {
    return !SourceVersion.isKeyword(name, SourceVersion.RELEASE_17)
        && taken.add(name.toLowerCase(Locale.ROOT));
  }

  /** Splits at anything but ASCII letters and digits, and where camelCase has a capital. */
  static List<String> words(String text) {
    return Arrays.stream(text.split("[^A-Za-z0-9]+|(?<=[a-z])(?=[A-Z])", -1))
        .filter(word -> !word.isEmpty())
        .map(word -> word.toLowerCase(Locale.ROOT))
        .toList();
  }

  private static String pascal(String text) {
    return words(text).stream()
        .map(word -> Character.toUpperCase(word.charAt(0)) + word.substring(1))
        .collect(Collectors.joining());
  }

  private static String camel(String text) {
    String pascal = afterLetters("Tag", pascal(text));
    return Character.toLowerCase(pascal.charAt(0)) + pascal.substring(1);
  }

  /** Keeps the letters of any script, since a value need not have an ASCII one. */
  private static String upperSnake(String text) {
    String name =
        spellSigns(Normalizer.normalize(text, Normalizer.Form.NFC))
            .replaceAll("[^\\p{L}0-9]+|(?<=[a-z])(?=[A-Z])", "_")
            .replaceAll("^_|_$", "")
            .toUpperCase(Locale.ROOT);
    return name.isEmpty() ? "VALUE" : afterLetters("_", name);
  }

  /** Without its sign, {@code -1} would be a constant that reads as 1. */
  private static String spellSigns(String text) {
    return text.replaceFirst("^-(?=\\d)", "minus ")
        .replace("+", " plus ")
        .replace("#", " sharp ")
        .replace("!=", " ne ")
        .replace("<", " lt ")
        .replace(">", " gt ")
        .replace("=", " eq ");
  }

  private static String afterLetters(String prefix, String name) {
    return Character.isDigit(name.charAt(0)) ? prefix + name : name;
  }
}
