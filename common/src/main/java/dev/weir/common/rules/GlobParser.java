package dev.weir.common.rules;

import dev.weir.common.mistake.InvalidValueException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** Multiplies a glob's braces out, which leaves patterns simple enough to match in one pass. */
final class GlobParser {
  private static final int MAX_ALTERNATIVES = 10_000;
  private static final int MAX_DEPTH = 16;

  private final String text;
  private int at;

  private GlobParser(String text) {
    this.text = text;
  }

  static List<Wildcard> parse(String text) {
    if (text.isEmpty()) {
      throw new InvalidValueException("has an empty pattern", "write * to match any value");
    }
    return new GlobParser(text).sequence(0).stream().map(Wildcard::new).toList();
  }

  private List<List<Wildcard.Step>> sequence(int depth) {
    List<List<Wildcard.Step>> heads = List.of(new ArrayList<>());
    while (at < text.length() && !(depth > 0 && (peek(',') || peek('}')))) {
      if (peek('{')) {
        heads = product(heads, braces(depth + 1));
      } else {
        List<Wildcard.Step> steps = steps();
        heads.forEach(head -> head.addAll(steps));
      }
    }
    return heads;
  }

  private List<List<Wildcard.Step>> braces(int depth) {
    if (depth > MAX_DEPTH) {
      throw new InvalidValueException("nests braces too deeply", "list the choices side by side");
    }
    List<List<Wildcard.Step>> choices = new ArrayList<>();
    do {
      at++;
      while (peek(' ')) {
        at++;
      }
      choices.addAll(sequence(depth));
      checkCount(choices.size());
    } while (peek(','));
    if (!peek('}')) {
      throw new InvalidValueException("has a { that is never closed", "close it, as in {cart,pay}");
    }
    at++;
    return choices;
  }

  private static List<List<Wildcard.Step>> product(
      List<List<Wildcard.Step>> heads, List<List<Wildcard.Step>> tails) {
    checkCount((long) heads.size() * tails.size());
    List<List<Wildcard.Step>> joined = new ArrayList<>();
    for (List<Wildcard.Step> head : heads) {
      for (List<Wildcard.Step> tail : tails) {
        List<Wildcard.Step> both = new ArrayList<>(head);
        both.addAll(tail);
        joined.add(both);
      }
    }
    return joined;
  }

  private static void checkCount(long alternatives) {
    if (alternatives > MAX_ALTERNATIVES) {
      throw new InvalidValueException(
          "has braces that give over " + MAX_ALTERNATIVES + " choices",
          "use * or [a-z] for some of them");
    }
  }

  private List<Wildcard.Step> steps() {
    if (peek('}')) {
      throw new InvalidValueException(
          "has a } that closes nothing", "write \\} for the brace itself");
    }
    if (peek('[')) {
      return List.of(characterClass());
    }
    if (peek('*') || peek('?')) {
      return List.of(
          text.charAt(at++) == '*' ? Wildcard.Step.ANY_RUN : Wildcard.Step.ANY_CHARACTER);
    }
    List<Wildcard.Step> steps = new ArrayList<>();
    for (byte b : Character.toString(character()).getBytes(StandardCharsets.UTF_8)) {
      steps.add(Wildcard.Step.literal(b));
    }
    return steps;
  }

  private Wildcard.Step characterClass() {
    at++;
    boolean negated = peek('!') || peek('^');
    at += negated ? 1 : 0;
    List<Integer> bounds = new ArrayList<>();
    while (at < text.length() && !peek(']')) {
      int low = character();
      int high = low;
      if (peek('-') && at + 1 < text.length() && text.charAt(at + 1) != ']') {
        at++;
        high = character();
      }
      if (high < low) {
        throw new InvalidValueException("has a range that runs backwards", "write it as in [a-z]");
      }
      bounds.addAll(List.of(low, high));
    }
    if (!peek(']') || bounds.isEmpty()) {
      throw new InvalidValueException(
          "has a [ that is empty or never closed",
          "write it as in [a-z], or \\[ for the bracket itself");
    }
    at++;
    return Wildcard.Step.oneOf(bounds.stream().mapToInt(Integer::intValue).toArray(), negated);
  }

  private int character() {
    if (peek('\\') && ++at == text.length()) {
      throw new InvalidValueException("ends in a backslash", "write \\\\ for the backslash itself");
    }
    int codePoint = text.codePointAt(at);
    at += Character.charCount(codePoint);
    return codePoint;
  }

  private boolean peek(char c) {
    return at < text.length() && text.charAt(at) == c;
  }
}
