package dev.weir.common.mistake;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Guesses which known word a misspelt one was meant to be. */
public final class Spelling {
  private static final int LONGEST_WORD = 100;

  // Other products' words for the same things, which no count of slips would find.
  private static final Map<String, String> SYNONYMS =
      Map.ofEntries(
          Map.entry("95percentile", "p95"),
          Map.entry("average", "mean"),
          Map.entry("avg", "mean"),
          Map.entry("count_series", "count"),
          Map.entry("discard", "without"),
          Map.entry("exclude_by", "without"),
          Map.entry("filter", "match"),
          Map.entry("filters", "match"),
          Map.entry("group_by", "by"),
          Map.entry("input_relabel_configs", "relabel_configs"),
          Map.entry("keep", "by"),
          Map.entry("metric_relabel_configs", "relabel_configs"),
          Map.entry("metric_type", "type"),
          Map.entry("new_metric", "metric_name"),
          Map.entry("outputs", "aggregate"),
          Map.entry("total", "sum"),
          Map.entry("write_relabel_configs", "output_relabel_configs"));

  private Spelling() {}

  /** Returns a fix: the likeliest word if one is close, otherwise the whole choice. */
  public static String suggest(String written, Collection<String> known) {
    return Optional.ofNullable(SYNONYMS.get(written))
        .filter(known::contains)
        .or(() -> closest(written, known))
        .map(word -> "did you mean \"" + word + "\"?")
        .orElseGet(() -> "use one of " + String.join(", ", known));
  }

  /** Returns the known word that a few slips of the hand would turn into {@code written}. */
  public static Optional<String> closest(String written, Collection<String> known) {
    if (written.length() > LONGEST_WORD) {
      return Optional.empty();
    }
    String plain = plain(written);
    int tolerance = Math.max(1, plain.length() / 3);
    return known.stream()
        .filter(word -> slips(plain, plain(word)) <= tolerance || shareStem(plain, plain(word)))
        .min(Comparator.comparingInt(word -> slips(plain, plain(word))));
  }

  private static boolean shareStem(String a, String b) {
    return Math.min(a.length(), b.length()) >= 4 && (a.startsWith(b) || b.startsWith(a));
  }

  private static String plain(String word) {
    return word.toLowerCase(Locale.ROOT).replace("_", "").replace("-", "");
  }

  /** Edit distance, in which swapping two neighbours is one slip. */
  private static int slips(String a, String b) {
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int replace = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(replace, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}
