package dev.weir.cli.importer;

import java.math.BigDecimal;
import java.util.List;
import java.util.Map;

/** Gives percentiles the shape that the peers write, {@code name{quantile="0.99"}}. */
final class Quantiles {
  private Quantiles() {}

  /** Returns the keys of the rule that writes one quantile, from 0 to 1. */
  static Map<String, Object> keysFor(String quantile) {
    if (!quantile.strip().matches("0?\\.\\d{1,8}|0|1(\\.0*)?")) {
      throw new UnsupportedException("\"" + quantile + "\" is not a quantile from 0 to 1");
    }
    BigDecimal exact = new BigDecimal(quantile.strip()).stripTrailingZeros();
    return Draft.keys(
        "aggregate",
        "p" + exact.movePointRight(2).toPlainString(),
        "output_relabel_configs",
        List.of(Draft.keys("target_label", "quantile", "replacement", exact.toPlainString())));
  }
}
