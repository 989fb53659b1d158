package dev.weir.common.relabel;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.weir.common.mistake.InvalidValueException;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** A user's regular expression, in RE2 syntax, which must match a whole value as in Prometheus. */
public final class Regex {
  // Go's syntax: a reference takes the longest name it can, so $1x is the group "1x".
  private static final java.util.regex.Pattern REFERENCE =
      java.util.regex.Pattern.compile("\\$(?:\\$|\\{(\\w+)}|(\\w+))");

  private final Pattern pattern;

  private Regex(Pattern pattern) {
    this.pattern = pattern;
  }

  /** Compiles an expression, or throws {@link InvalidValueException}. */
  public static Regex parse(String text) {
    try {
      return new Regex(Pattern.compile(text, Pattern.DOTALL));
    } catch (PatternSyntaxException e) {
      throw new InvalidValueException(
          "is not a regular expression (" + e.getDescription() + ")",
          "use RE2 syntax, which has no lookaround or backreference; .* is any text");
    }
  }

  /** Returns the match of the whole value, if there is one. */
  public Optional<Captures> match(String value) {
    Matcher matcher = pattern.matcher(value);
    return matcher.matches() ? Optional.of(new Captures(matcher)) : Optional.empty();
  }

  /** Returns the first reference in a template to a group that this expression lacks. */
  public Optional<String> missingGroup(String template) {
    return REFERENCE
        .matcher(template)
        .results()
        .map(reference -> reference.group(1) != null ? reference.group(1) : reference.group(2))
        .filter(name -> name != null && groupOf(name) < 0)
        .findFirst();
  }

  /** Replaces each {@code $1}, {@code ${1}} or {@code ${name}}, and {@code $$} by a dollar. */
  public static String expand(String template, UnaryOperator<String> valueOfGroup) {
    return REFERENCE
        .matcher(template)
        .replaceAll(
            reference -> {
              String name = reference.group(1) != null ? reference.group(1) : reference.group(2);
              return java.util.regex.Matcher.quoteReplacement(
                  name == null ? "$" : valueOfGroup.apply(name));
            });
  }

  private int groupOf(String name) {
    int group =
        name.matches("\\d{1,6}")
            ? Integer.parseInt(name)
            : pattern.namedGroups().getOrDefault(name, -1);
    return group <= pattern.groupCount() ? group : -1;
  }

  /** The groups of one match. */
  public final class Captures {
    private final Matcher matcher;

    private Captures(Matcher matcher) {
      this.matcher = matcher;
    }

    /** Fills a template in; a group that is unknown or took no part gives nothing. */
    public String expand(String template) {
      return Regex.expand(template, this::group);
    }

    private String group(String name) {
      int group = groupOf(name);
      String value = group < 0 ? null : matcher.group(group);
      return value == null ? "" : value;
    }
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Regex regex && toString().equals(regex.toString());
  }

  @Override
  public int hashCode() {
    return toString().hashCode();
  }

  @Override
  public String toString() {
    return pattern.pattern();
  }
}
