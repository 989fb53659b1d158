package dev.weir.common.mistake;

/**
 * One mistake in a file.
 *
 * @param line counted from 1; 0 when the mistake is about the whole file
 * @param key a path such as {@code rules[2].interval}; empty when no key is to blame
 */
public record ConfigProblem(String file, int line, String key, String fault, String fix) {
  /** Returns the line that the user reads. */
  public String message() {
    return "%s%s: %s%s. Fix: %s%s"
        .formatted(
            file,
            line > 0 ? ":" + line : "",
            key.isEmpty() ? "" : key + ": ",
            fault,
            fix,
            fix.endsWith("?") ? "" : ".");
  }
}
