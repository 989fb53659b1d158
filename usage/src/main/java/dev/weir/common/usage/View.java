package dev.weir.common.usage;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;

/**
 * The outputs of one name that one rule makes of a metric.
 *
 * @param rule empty for the default rollup
 * @param intervalMillis {@link #PASSED} where every sample is written
 */
public record View(String rule, String name, long intervalMillis) {
  public static final long PASSED = 0;

  public void write(ByteWriter out) {
    out.putString(rule);
    out.putString(name);
    out.putVarint(intervalMillis);
  }

  static View read(ByteReader in) {
    return new View(in.getString(), in.getString(), in.getVarint());
  }
}
