package dev.weir.cli.importer;

import dev.weir.common.rules.Glob;
import java.util.ArrayList;
import java.util.List;

/**
 * Rewrites a regular expression as a glob that fits exactly the same values, where there is one.
 */
final class RegexToGlob {
  private final String regex;
  private int at;

  private RegexToGlob(String regex) {
    this.regex = regex;
  }

  /** The expression is taken to match whole values. */
  static String convert(String regex) {
    RegexToGlob parser =
        new RegexToGlob(regex.replaceFirst("^\\^", "").replaceFirst("(?<!\\\\)\\$$", ""));
    String glob = parser.choices();
    if (parser.at < parser.regex.length()) {
      throw parser.unsupported();
    }
    return glob;
  }

  private String choices() {
    List<String> choices = new ArrayList<>();
    do {
      StringBuilder choice = new StringBuilder();
      while (at < regex.length() && regex.charAt(at) != '|' && regex.charAt(at) != ')') {
        choice.append(repeated(atom()));
      }
      choices.add(choice.toString());
    } while (take("|"));
    return choices.size() == 1 ? choices.get(0) : "{" + String.join(",", choices) + "}";
  }

  private String repeated(String atom) {
    if (atom.equals("?") && (take("*?") || take("*"))) {
      return "*";
    }
    if (atom.equals("?") && (take("+?") || take("+"))) {
      return "?*";
    }
    return take("?") ? "{" + atom + ",}" : atom;
  }

  private String atom() {
    if (take("(?:") || take("(")) {
      String group = choices();
      if (!take(")")) {
        throw unsupported();
      }
      return group;
    }
    if (take(".")) {
      return "?";
    }
    if (take("\\d")) {
      return "[0-9]";
    }
    if (take("\\w")) {
      return "[A-Za-z0-9_]";
    }
    if (take("[")) {
      return characterClass();
    }
    boolean escaped = take("\\");
    if (at == regex.length()) {
      throw unsupported();
    }
    int c = regex.codePointAt(at);
    if (escaped ? Character.isLetterOrDigit(c) : "*+?{^$".indexOf(c) >= 0) {
      throw unsupported();
    }
    at += Character.charCount(c);
    return Glob.escape(Character.toString(c));
  }

  private String characterClass() {
    int end = regex.indexOf(']', at);
    if (end < 0 || !regex.substring(at, end).matches("\\^?[\\w.:/-]+")) {
      throw unsupported();
    }
    String members = regex.substring(at, end).replaceFirst("^\\^", "!");
    at = end + 1;
    return "[" + members + "]";
  }

  private boolean take(String expected) {
    boolean found = regex.startsWith(expected, at);
    at += found ? expected.length() : 0;
    return found;
  }

  private UnsupportedException unsupported() {
    return new UnsupportedException(
        "no glob equals the regular expression \""
            + regex
            + "\"; set a label with relabel_configs and match that");
  }
}
