package dev.weir.client.internal;

import java.util.regex.Pattern;

/** Spells names with the characters that every version of Prometheus takes. */
public final class PrometheusNames {
  /** The only tag of the series into which combinations past the cap are folded. */
  public static final String OVERFLOW_TAG = "otel_metric_overflow";

  private static final Pattern SEPARATOR = Pattern.compile("[^A-Za-z0-9]");
  private static final Pattern SEPARATORS = Pattern.compile(SEPARATOR + "+");

  private PrometheusNames() {}

  public static String metric(String name) {
    String plain = SEPARATORS.matcher(name).replaceAll("_");
    return startsWithDigit(plain) ? "_" + plain : plain;
  }

  public static String counter(String name) {
    String plain = metric(name);
    return plain.endsWith("_total") ? plain : metric(plain + "_total");
  }

  /** Unlike a metric's name, a label keeps a run of underscores, as it does in Weir. */
  public static String label(String name) {
    String plain = SEPARATOR.matcher(name).replaceAll("_");
    if (plain.startsWith("_")) {
      return "key" + plain;
    }
    return startsWithDigit(plain) ? "key_" + plain : plain;
  }

  /** OTLP's resource becomes job and instance, which would silently replace tags of those names. */
  public static String besideResource(String tag) {
    return tag.equals("job") || tag.equals("instance") ? "exported_" + tag : tag;
  }

  private static boolean startsWithDigit(String name) {
    return !name.isEmpty() && Character.isDigit(name.charAt(0));
  }
}
