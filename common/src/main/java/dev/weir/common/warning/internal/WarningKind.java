package dev.weir.common.warning.internal;

import dev.weir.common.rules.Glob;
import java.util.Locale;

/** The {@code kind} label of {@code weir_warnings_total}. */
public enum WarningKind {
  MEANINGLESS_SUM(
      "Values that do not add up are being summed.",
      "Give the rule that takes them an aggregate (sum, if that is meant), or if none does, add:",
      "action: pass"),
  MERGED_RESOURCES(
      "Senders that differ in an attribute that people alert by are summed into one series.",
      "List the attribute in otlp.promote_resource_attributes, which keeps it as a label.",
      ""),
  GUESSED_COUNTER(
      "No sender has said what type these are, and their names suggest counters.",
      "Have metadata sent, or state the type in the rule that takes them. For a gauge that none takes:",
      "type: gauge"),
  GUESSED_GAUGE(
      "No sender has said what type these are, and their names suggest gauges.",
      "Have metadata sent, or state the type in the rule that takes them. For a counter that none takes:",
      "type: counter"),
  CONFLICTING_TYPES(
      "Senders give these names different types, and one of the types is applied to all.",
      "Rename one of the metrics, or state each type in a rule that matches its job.",
      ""),
  FALLING_COUNTER(
      "These are taken for counters but often fall, and each fall is counted as a restart.",
      "If they are gauges, say so in the rule that takes them, or else add this one:",
      "type: gauge"),
  RISING_GAUGE(
      "These are summed as gauges but only ever rise, so the sum falls when a sender restarts.",
      "If they are counters, say so in the rule that takes them, or else add this one:",
      "type: counter"),
  DIP(
      "Counters fell slightly, which is taken for a second scraper and not for a restart.",
      "If two servers send them, give each its own value of a label in replica_labels.",
      "");

  private final String meaning;
  private final String fix;
  private final String setting;

  /** {@code setting} is what a rule for the metric has to say; empty where no rule helps. */
  WarningKind(String meaning, String fix, String setting) {
    this.meaning = meaning;
    this.fix = fix;
    this.setting = setting;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  public String meaning() {
    return meaning;
  }

  public String fix() {
    return fix;
  }

  /** An entry of {@code rules} that mends it, on one line; empty where no rule does. */
  public String rule(String tenant, String metric) {
    if (setting.isEmpty()) {
      return "";
    }
    String ofTenant = tenant.isEmpty() ? "" : "tenant: " + quoted(Glob.escape(tenant)) + ", ";
    return "- {match: "
        + quoted("__name__:" + Glob.escape(metric))
        + ", "
        + ofTenant
        + setting
        + "}";
  }

  private static String quoted(String text) {
    return "'" + text.replace("'", "''") + "'";
  }
}
