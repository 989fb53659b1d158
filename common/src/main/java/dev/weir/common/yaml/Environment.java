package dev.weir.common.yaml;

import dev.weir.common.mistake.InvalidValueException;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Expands {@code ${NAME}} and {@code ${NAME:default}}. A relabelling's {@code ${1}} names no
 * variable and stays; {@code $${NAME}} gives a literal {@code ${NAME}}.
 */
public final class Environment {
  private static final Pattern REFERENCE =
      Pattern.compile("\\$(\\$?)\\{([A-Za-z_]\\w*)(?::-?([^}]*))?(}?)");

  private final Map<String, String> variables;

  public Environment(Map<String, String> variables) {
    this.variables = Map.copyOf(variables);
  }

  /** Returns text that expands to exactly {@code literal}. */
  public static String escape(String literal) {
    return literal.replaceAll("\\$(?=\\{[A-Za-z_])", "\\$\\$");
  }

  /** Expands every reference once; what a variable holds is not expanded again. */
  public String expand(String text) {
    return REFERENCE.matcher(text).replaceAll(found -> Matcher.quoteReplacement(resolve(found)));
  }

  private String resolve(MatchResult reference) {
    if (!reference.group(1).isEmpty()) {
      return reference.group().substring(1);
    }
    String name = reference.group(2);
    String fallback = reference.group(3);
    if (reference.group(4).isEmpty()) {
      throw new InvalidValueException(
          "has \"${" + name + "\" without its closing brace", "write ${NAME} or ${NAME:default}");
    }
    String value = variables.get(name);
    if (value == null && name.equals("env") && fallback != null) {
      throw new InvalidValueException("uses the Collector's ${env:NAME} form", "write ${NAME}");
    }
    if (fallback != null && (value == null || value.isEmpty())) {
      return fallback;
    }
    if (value == null) {
      throw new InvalidValueException(
          "needs the environment variable " + name + ", which is not set",
          "set it, give a default as in ${%s:default}, or write $${%s} for the text itself"
              .formatted(name, name));
    }
    return value;
  }
}
