package dev.weir.common.usage;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;

/**
 * The outputs of one name that one rule makes of a metric.
 *
 * @param rule empty for the default rollup
 * @param intervalMillis {@link #PASSED} where every sample is written, or {@link #previewOf}
 */
public record View(String rule, String name, long intervalMillis) {
  public static final long PASSED = 0;

  // Far above any interval.
  private static final long PREVIEW = 1L << 62;

  /** What stands for the interval where the rule is a preview. It changes when the rule does. */
  public static long previewOf(long ruleFingerprint) {
    return PREVIEW | ruleFingerprint >>> 2;
  }

  /** Whether the outputs are not written, but would be. */
  public boolean isPreview() {
    return intervalMillis >= PREVIEW;
  }

  public void write(ByteWriter out) {
    out.putString(rule);
    out.putString(name);
    out.putVarint(intervalMillis);
  }

  static View read(ByteReader in) {
    return new View(in.getString(), in.getString(), in.getVarint());
  }
}
