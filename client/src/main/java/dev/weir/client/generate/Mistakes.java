package dev.weir.client.generate;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** Collects what is wrong with a spec, so that its author sees all of it at once. */
final class Mistakes {
  private static final int LONGEST_QUOTE = 60;

  private final String file;
  private final List<Mistake> found = new ArrayList<>();

  private record Mistake(int line, String message) {}

  Mistakes(String file) {
    this.file = file;
  }

  void add(int line, String key, String fault, String fix) {
    String where = file + ":" + line + ": " + (key.isEmpty() ? "" : key + ": ");
    String message = where + fault + ". Fix: " + fix + (fix.endsWith("?") ? "" : ".");
    found.add(new Mistake(line, message.replaceAll("\\p{Cntrl}", "?")));
  }

  /** Adds a mistake after which nothing more can be read. */
  SpecException fatal(int line, String fault, String fix) {
    add(line, "", fault, fix);
    return exception();
  }

  void throwIfAny() throws SpecException {
    if (!found.isEmpty()) {
      throw exception();
    }
  }

  private SpecException exception() {
    found.sort(Comparator.comparingInt(Mistake::line));
    return new SpecException(String.join("\n", found.stream().map(Mistake::message).toList()));
  }

  static String quote(String text) {
    boolean cut = text.length() > LONGEST_QUOTE;
    return '"' + (cut ? text.substring(0, LONGEST_QUOTE) + "..." : text) + '"';
  }

  /** Returns a fix: the known word that is close to the written one, or else the choice. */
  static String suggest(String written, Collection<String> known) {
    String word = written.toLowerCase(Locale.ROOT);
    return known.stream()
        .filter(candidate -> word.length() <= LONGEST_QUOTE)
        .filter(candidate -> distance(word, candidate) <= Math.max(2, word.length() / 3))
        .min(Comparator.comparingInt(candidate -> distance(word, candidate)))
        .map(candidate -> "did you mean " + quote(candidate) + "?")
        .orElseGet(() -> "use one of " + String.join(", ", known));
  }

  private static int distance(String a, String b) {
    int[] row = new int[b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      int[] above = row.clone();
      row[0] = i;
      for (int j = 1; j <= b.length(); j++) {
        if (i == 0) {
          row[j] = j;
        } else {
          int replace = above[j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
          row[j] = Math.min(replace, 1 + Math.min(above[j], row[j - 1]));
        }
      }
    }
    return row[b.length()];
  }
}
