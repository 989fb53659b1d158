package dev.weir.query.internal.impact;

import dev.weir.common.rules.Glob;
import dev.weir.common.rules.NameTemplate;
import dev.weir.common.rules.Rule;
import dev.weir.query.internal.promql.Matcher;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** Questions about which names a rule, a template or an expression can take or give. */
final class Names {
  private Names() {}

  /** Whether a rule can match some series of this metric. */
  static boolean takes(Rule rule, String name) {
    return rule.match().admits(Matcher.NAME, glob -> glob.matches(name));
  }

  /** A glob that every metric of the rule fits, the narrowest that is plain to see. */
  static Optional<Glob> nameGlob(Rule rule) {
    return rule.match().globsOf(Matcher.NAME).stream()
        .filter(glob -> !glob.isNegated() && rule.match().requires(Matcher.NAME, glob))
        .min(Comparator.comparing(glob -> glob.wildcardPrefixes().size()));
  }

  /** The rule's metrics, if it lists them all. */
  static Optional<List<String>> listed(Rule rule) {
    return nameGlob(rule).filter(glob -> glob.wildcardPrefixes().isEmpty()).map(Glob::literals);
  }

  /** The input's name of which a template that is not constant makes this one. */
  static Optional<String> input(NameTemplate template, String output) {
    String example = template.render("?");
    int start = example.indexOf('?');
    int copies = (int) example.chars().filter(c -> c == '?').count();
    int length = (output.length() - example.length() + copies) / copies;
    return length <= 0
        ? Optional.empty()
        : Optional.of(output.substring(start, start + length))
            .filter(name -> template.render(name).equals(output));
  }

  /** False only if no text that starts with the prefix matches an RE2 expression. */
  static boolean mayMatchFrom(String regex, String prefix) {
    // RE2/J cannot say that it ran out of text. Java's engine can, and reads these forms alike.
    if (regex.length() > 2000
        || regex.matches("(?s).*(\\[[^\\]]*[\\[&]|\\)[*+{]|\\\\[^dwsQE\\W]).*")) {
      return true;
    }
    try {
      var matcher = Pattern.compile(regex, Pattern.DOTALL).matcher(new Budgeted(prefix));
      return matcher.matches() || matcher.hitEnd();
    } catch (PatternSyntaxException | IllegalStateException e) {
      return true;
    }
  }

  /** Text that can be read only so often, which ends a search that backtracks without end. */
  private static final class Budgeted implements CharSequence {
    private final String text;
    private int readsLeft = 100_000;

    Budgeted(String text) {
      this.text = text;
    }

    @Override
    public char charAt(int index) {
      if (readsLeft-- == 0) {
        throw new IllegalStateException("too many steps");
      }
      return text.charAt(index);
    }

    @Override
    public int length() {
      return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.subSequence(start, end);
    }

    @Override
    public String toString() {
      return text;
    }
  }
}
