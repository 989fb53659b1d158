package dev.weir.query.internal.gateway.rewrite;

import com.google.re2j.Pattern;
import dev.weir.common.rules.Glob;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Matcher;
import java.util.Optional;

/**
 * A glob on one label, in a form that a store can evaluate.
 *
 * @param regex the glob without its negation
 * @param ifFits the result for a value that fits the regex; other values give the opposite
 * @param ifAbsent the result for a series without the label
 */
record LabelTest(String label, Glob glob, String regex, boolean ifFits, boolean ifAbsent) {
  static LabelTest of(String label, Glob glob, boolean inverted) {
    String text = glob.toString();
    boolean negated = text.startsWith("!");
    String regex = "(?s:" + regexOf(negated ? text.substring(1) : text) + ")";
    return new LabelTest(label, glob, regex, negated == inverted, inverted);
  }

  boolean passes(String value) {
    return value.isEmpty() ? ifAbsent : glob.matches(value) != ifAbsent;
  }

  boolean isOnName() {
    return label.equals(Matcher.NAME);
  }

  /** Whether {@code label_replace} can make this test by itself. */
  boolean isPlain() {
    return ifFits && fitsEmpty() == ifAbsent;
  }

  /** A matcher that every passing series fits, if there is one. */
  Optional<Matcher> superset() {
    return !isOnName() && ifAbsent && fitsEmpty() != ifFits
        ? Optional.empty()
        : Optional.of(matcher(true));
  }

  /** Selects the series that pass, or that fail, among those that have the label. */
  Matcher matcher(boolean passing) {
    return new Matcher(
        label, ifFits == passing ? Matcher.Op.MATCHES : Matcher.Op.NOT_MATCHES, regex);
  }

  /** Sets {@code flag} so that it equals {@link #flagWhenPassing} on the series that pass. */
  Expr flag(Expr vector, String flag) {
    Expr flagged = Trees.setIf(vector, flag, "1", label, regex);
    boolean wantedIfAbsent = ifAbsent == ifFits;
    return fitsEmpty() == wantedIfAbsent
        ? flagged
        : Trees.setIf(flagged, flag, wantedIfAbsent ? "1" : "", label, "");
  }

  String flagWhenPassing() {
    return ifFits ? "1" : "";
  }

  private boolean fitsEmpty() {
    return glob.matches("") != glob.toString().startsWith("!");
  }

  /** The glob has been parsed, so its brackets are known to close. */
  private static String regexOf(String glob) {
    StringBuilder regex = new StringBuilder();
    int[] chars = glob.codePoints().toArray();
    int depth = 0;
    for (int i = 0; i < chars.length; i++) {
      int c = chars[i];
      if (c == '[') {
        i = characterClass(chars, i + 1, regex);
      } else if (c == '{' || (c == ',' && depth > 0)) {
        regex.append(c == '{' ? "(?:" : "|");
        depth += c == '{' ? 1 : 0;
        while (chars[i + 1] == ' ') {
          i++;
        }
      } else if (c == '}') {
        regex.append(')');
        depth--;
      } else if (c == '*' || c == '?') {
        regex.append(c == '*' ? ".*" : ".");
      } else {
        regex.append(Pattern.quote(Character.toString(c == '\\' ? chars[++i] : c)));
      }
    }
    return regex.toString();
  }

  /** Returns the index of the closing bracket. */
  private static int characterClass(int[] chars, int start, StringBuilder regex) {
    boolean negated = chars[start] == '!' || chars[start] == '^';
    regex.append(negated ? "[^" : "[");
    int i = negated ? start + 1 : start;
    while (chars[i] != ']') {
      i = classMember(chars, i, regex);
      if (chars[i] == '-' && chars[i + 1] != ']') {
        i = classMember(chars, i + 1, regex.append('-'));
      }
    }
    regex.append(']');
    return i;
  }

  private static int classMember(int[] chars, int start, StringBuilder regex) {
    int at = chars[start] == '\\' ? start + 1 : start;
    regex.append("\\x{").append(Integer.toHexString(chars[at])).append('}');
    return at + 1;
  }
}
