package dev.weir.common.rules;

import dev.weir.common.frame.Aggregation;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.mistake.Spelling;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;

/**
 * One entry of a rule's {@code aggregate}.
 *
 * @param word as the file spells it, such as {@code p99.9}
 * @param quantile from 0 to 1, for {@link Aggregation#QUANTILE}
 */
public record Aggregate(String word, Aggregation aggregation, double quantile) {
  /** The words to offer; any other percentile may be written like these. */
  public static final List<String> WORDS =
      List.of(
          "sum",
          "count",
          "count_samples",
          "min",
          "max",
          "last",
          "mean",
          "median",
          "p95",
          "p99",
          "stdev",
          "sumsq",
          "histogram",
          "rate",
          "increase",
          "rate_sum",
          "rate_avg",
          "variance",
          "window_sum",
          "signed_sum");

  /** Parses a word, or throws {@link InvalidValueException}. */
  public static Aggregate parse(String text) {
    String word = text.toLowerCase(Locale.ROOT);
    if (word.matches("p(100|\\d\\d?(\\.\\d{1,6})?)")) {
      return percentile(word, word.substring(1));
    }
    if (word.matches("p99\\d{1,4}")) {
      return percentile(word, "99." + word.substring(3));
    }
    if (word.equals("median")) {
      return percentile(word, "50");
    }
    if (!WORDS.contains(word)) {
      throw new InvalidValueException("is not an aggregation", Spelling.suggest(word, WORDS));
    }
    return new Aggregate(word, Aggregation.valueOf(word.toUpperCase(Locale.ROOT)), 0);
  }

  private static Aggregate percentile(String word, String percent) {
    return new Aggregate(
        word, Aggregation.QUANTILE, new BigDecimal(percent).movePointLeft(2).doubleValue());
  }

  /** What ends the output's name when its rule has several aggregates. */
  public String suffix() {
    return "_" + word.replace('.', '_');
  }
}
