package dev.weir.router.otlp;

import dev.weir.common.frame.SampleType;

/** The name that the rules see for an OTLP metric. */
public final class OtlpTranslation {
  private OtlpTranslation() {}

  /** For a metric without a unit. */
  public static String name(String name, SampleType type) {
    boolean counts = type == SampleType.CUMULATIVE_COUNTER || type == SampleType.DELTA_COUNTER;
    return PrometheusNames.name(
        name, "", counts ? PrometheusNames.Ending.TOTAL : PrometheusNames.Ending.NONE);
  }
}
