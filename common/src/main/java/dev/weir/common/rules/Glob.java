package dev.weir.common.rules;

import dev.weir.common.mistake.InvalidValueException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A pattern for a whole value: {@code *}, {@code ?}, {@code [a-z]}, {@code [!a-z]}, {@code {a,b*}},
 * a backslash to escape, and a leading {@code !} to negate. Immutable; matching allocates nothing
 * and takes at most pattern length times value length.
 */
public final class Glob {
  private static final String SPECIAL = "\\*?[]{},!\"' ";

  private final String text;
  private final boolean negated;
  private final List<Wildcard> alternatives;
  private final BytesMap<Wildcard> literals = new BytesMap<>();
  private final Wildcard[] wildcards;

  private Glob(String text) {
    this.text = text;
    this.negated = text.startsWith("!");
    this.alternatives = GlobParser.parse(negated ? text.substring(1) : text);
    List<Wildcard> inexact = new ArrayList<>();
    for (Wildcard alternative : alternatives) {
      if (alternative.isLiteral()) {
        literals.put(alternative.pieces().get(0).bytes(), alternative);
      } else {
        inexact.add(alternative);
      }
    }
    this.wildcards = inexact.toArray(Wildcard[]::new);
  }

  /**
   * Compiles a pattern.
   *
   * @throws InvalidValueException if it is empty or a bracket is left open
   */
  public static Glob parse(String text) {
    return new Glob(text);
  }

  /** Returns the pattern that matches {@code value} and nothing else. */
  public static String escape(String value) {
    StringBuilder pattern = new StringBuilder();
    for (int i = 0; i < value.length(); i++) {
      char c = value.charAt(i);
      pattern.append(SPECIAL.indexOf(c) >= 0 || Character.isWhitespace(c) ? "\\" : "").append(c);
    }
    return pattern.toString();
  }

  public boolean matches(byte[] bytes, int offset, int length) {
    if (literals.get(bytes, offset, length) != null) {
      return !negated;
    }
    for (Wildcard wildcard : wildcards) {
      if (wildcard.matches(bytes, offset, offset + length)) {
        return !negated;
      }
    }
    return negated;
  }

  public boolean matches(String value) {
    byte[] bytes = value.getBytes(StandardCharsets.UTF_8);
    return matches(bytes, 0, bytes.length);
  }

  /** Returns the choices that have no wildcard, whether or not the pattern is negated. */
  public List<String> literals() {
    return alternatives.stream().filter(Wildcard::isLiteral).map(w -> w.example("")).toList();
  }

  /** Returns, for each choice that has a wildcard, some ASCII with which its values must start. */
  public List<String> wildcardPrefixes() {
    return Arrays.stream(wildcards)
        .map(w -> w.prefix().replaceFirst("(?s)\\P{ASCII}.*", ""))
        .toList();
  }

  public boolean isNegated() {
    return negated;
  }

  /** Returns the pattern with its braces multiplied out, and without its negation. */
  List<Wildcard> alternatives() {
    return alternatives;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Glob glob && text.equals(glob.text);
  }

  @Override
  public int hashCode() {
    return text.hashCode();
  }

  @Override
  public String toString() {
    return text;
  }
}
