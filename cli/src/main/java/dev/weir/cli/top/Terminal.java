package dev.weir.cli.top;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Lays out text that senders chose, so that it cannot steer a terminal or pass for other lines. */
public final class Terminal {
  private Terminal() {}

  /** Spells out control, formatting and line-breaking characters. */
  public static String safe(String text) {
    return text.codePoints()
        .mapToObj(
            point -> isVisible(point) ? Character.toString(point) : "\\u%04x".formatted(point))
        .collect(Collectors.joining());
  }

  /** {@code alignment} has an l or an r for each column. */
  static List<String> table(String alignment, List<List<String>> rows) {
    List<List<String>> shown =
        rows.stream().map(row -> row.stream().map(Terminal::safe).toList()).toList();
    int[] widths = new int[alignment.length()];
    for (List<String> row : shown) {
      for (int i = 0; i < widths.length; i++) {
        widths[i] = Math.max(widths[i], row.get(i).length());
      }
    }
    List<String> lines = new ArrayList<>();
    for (List<String> row : shown) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < widths.length; i++) {
        String padding = " ".repeat(widths[i] - row.get(i).length());
        line.append(alignment.charAt(i) == 'l' ? row.get(i) + padding : padding + row.get(i))
            .append("  ");
      }
      lines.add(line.toString().stripTrailing());
    }
    return lines;
  }

  private static boolean isVisible(int point) {
    return switch (Character.getType(point)) {
      case Character.CONTROL,
          Character.FORMAT,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR,
          Character.SURROGATE ->
          false;
      default -> true;
    };
  }
}
