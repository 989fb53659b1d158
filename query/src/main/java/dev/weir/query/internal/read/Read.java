package dev.weir.query.internal.read;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Matcher;
import dev.weir.query.internal.promql.Modifiers;
import dev.weir.query.internal.promql.PromQl;
import dev.weir.query.internal.promql.Regexes;
import dev.weir.query.internal.promql.Span;
import dev.weir.query.internal.source.Variables;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * One selector of a query, and what the query needs of it.
 *
 * @param function the one that takes the selector's samples; empty for the newest value
 * @param rangeMillis the shortest that its range can be; 0 without one, and -1 if that is not known
 * @param rateInterval whether the range is Grafana's {@code $__rate_interval}
 * @param shownLabels those that only a legend or a template asks for
 */
public record Read(
    List<Matcher> matchers,
    Demand demand,
    String function,
    long rangeMillis,
    boolean rateInterval,
    Set<String> shownLabels) {
  private static final Set<String> RATES = Set.of("rate", "increase", "irate");
  private static final Pattern CHOICES = Pattern.compile("[\\w:-]++(?:\\|[\\w:-]++)*+");

  public boolean isRate() {
    return isRate(function);
  }

  static boolean isRate(String function) {
    return RATES.contains(function);
  }

  /** All that the query and its legend need. */
  public LabelNeed labels() {
    return shownLabels.isEmpty() ? demand.labels() : demand.labels().plus(shownLabels);
  }

  /** The values that a selected series can have for a label, if the matchers list them. */
  public Optional<List<String>> values(String label) {
    for (Matcher matcher : matchers) {
      String value = matcher.value();
      if (!matcher.label().equals(label) || value.isEmpty() || value.contains(Variables.ANYTHING)) {
        continue;
      }
      String choices =
          value.startsWith("(") && value.endsWith(")")
              ? value.substring(1, value.length() - 1)
              : value;
      if (matcher.op() == Matcher.Op.EQUAL) {
        return Optional.of(List.of(value));
      } else if (matcher.op() == Matcher.Op.MATCHES && CHOICES.matcher(choices).matches()) {
        return Optional.of(Splitter.on('|').splitToList(choices));
      }
    }
    return Optional.empty();
  }

  /** The metrics that it selects, if it lists them. */
  public Optional<List<String>> names() {
    return values(Matcher.NAME);
  }

  /** Whether it may select a metric. A variable in the name may be any text. */
  public Predicate<String> nameTest() {
    Predicate<String> test = name -> true;
    for (Matcher matcher : matchers) {
      if (matcher.label().equals(Matcher.NAME) && !matcher.value().contains(Variables.ANYTHING)) {
        test = test.and(matcher.predicate());
      }
    }
    Optional<String> regex = nameRegex();
    return regex.isEmpty() ? test : test.and(Regexes.compile(regex.get())::matches);
  }

  /** An expression that every selected name matches, if there is one to be had. */
  public Optional<String> nameRegex() {
    for (Matcher matcher : matchers) {
      String value = matcher.value();
      if (matcher.label().equals(Matcher.NAME) && matcher.op() == Matcher.Op.EQUAL) {
        return Optional.of(com.google.re2j.Pattern.quote(value).replace(Variables.ANYTHING, ".*"));
      } else if (matcher.label().equals(Matcher.NAME) && matcher.op() == Matcher.Op.MATCHES) {
        return Optional.of(withAnyText(value));
      }
    }
    return Optional.empty();
  }

  /** In a class, a repeat, an escape or a group's name, a variable is no run of text. */
  private static String withAnyText(String regex) {
    int last = regex.lastIndexOf(Variables.ANYTHING);
    if (last < 0) {
      return regex;
    }
    return CharMatcher.anyOf("[{\\<").matchesAnyOf(regex.substring(0, last))
        ? ".*"
        : regex.replace(Variables.ANYTHING, "(?:.*)");
  }

  /** The selector, for a message. */
  public String selector() {
    return PromQl.print(new Expr.Selector(matchers, Modifiers.NONE, Span.NONE))
        .replace(Variables.ANYTHING, "$variable");
  }
}
