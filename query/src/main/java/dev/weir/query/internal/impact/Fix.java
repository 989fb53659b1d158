package dev.weir.query.internal.impact;

import dev.weir.common.rules.Glob;
import java.util.Collection;
import java.util.stream.Collectors;

/**
 * The smallest change that removes a finding.
 *
 * @param setting what a new rule for the metric has to say; empty where no rule is to be added
 */
public record Fix(String advice, String setting) {
  private static final int MAX_LISTED = 6;

  static Fix of(String advice) {
    return new Fix(advice, "");
  }

  static Fix addRule(String setting) {
    return new Fix("add the rule", setting);
  }

  public String text(Collection<String> metrics) {
    if (setting.isEmpty()) {
      return advice;
    } else if (metrics.size() > MAX_LISTED) {
      return "%s {match: '__name__:NAME', %s} for each of %d metrics, or let weir advise write the rules"
          .formatted(advice, setting, metrics.size());
    }
    String names =
        metrics.stream().map(Glob::escape).collect(Collectors.joining(",")).replace("'", "''");
    return advice
        + " {match: '__name__:"
        + (metrics.size() > 1 ? "{" + names + "}" : names)
        + "', "
        + setting
        + "}";
  }
}
