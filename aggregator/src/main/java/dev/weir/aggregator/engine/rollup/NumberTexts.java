package dev.weir.aggregator.engine.rollup;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.weir.common.hash.Hashes;
import java.math.BigDecimal;
import java.math.MathContext;

/** Bounds and quantiles as Prometheus writes them, remembered: the same few recur endlessly. */
final class NumberTexts {
  private static final int MAX_CELLS = 1 << 15;

  private long[] keys = new long[64];
  private byte[][] texts = new byte[64][];
  private int size;

  byte[] of(double number) {
    long key = Double.doubleToLongBits(number);
    int at = (int) Hashes.mix(key) & (keys.length - 1);
    for (; texts[at] != null; at = (at + 1) & (keys.length - 1)) {
      if (keys[at] == key) {
        return texts[at];
      }
    }
    byte[] text = format(number).getBytes(US_ASCII);
    keys[at] = key;
    texts[at] = text;
    if (2 * ++size > keys.length) {
      // Starting over is simpler than moving them, and bounds the cache too.
      keys = new long[Math.min(MAX_CELLS, 4 * keys.length)];
      texts = new byte[keys.length][];
      size = 0;
    }
    return text;
  }

  // Double.toString is not always the shortest, and which it gives depends on the JDK's version.
  private static String format(double number) {
    if (number == Double.POSITIVE_INFINITY) {
      return "+Inf";
    }
    BigDecimal exact = new BigDecimal(number);
    for (int digits = 1; ; digits++) {
      BigDecimal rounded = exact.round(new MathContext(digits));
      if (rounded.doubleValue() == number) {
        return rounded.stripTrailingZeros().toPlainString();
      }
    }
  }
}
