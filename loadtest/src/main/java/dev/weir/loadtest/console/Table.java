package dev.weir.loadtest.console;

import com.google.common.base.Strings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Text in aligned columns: words to the left, figures to the right. */
public final class Table {
  private final int wordColumns;
  private final List<List<String>> rows = new ArrayList<>();

  /** The first {@code wordColumns} columns hold words. */
  public Table(int wordColumns) {
    this.wordColumns = wordColumns;
  }

  public void row(Object... cells) {
    row(Arrays.asList(cells));
  }

  public void row(List<?> cells) {
    rows.add(cells.stream().map(Table::format).toList());
  }

  /** Numbers get separators, and decimals only where they have any that matter. */
  public static String format(Object cell) {
    if (!(cell instanceof Number number)) {
      return cell.toString();
    }
    double value = number.doubleValue();
    boolean whole = value == Math.rint(value) || Math.abs(value) >= 1000;
    return String.format(Locale.ROOT, whole ? "%,.0f" : "%,.2f", value);
  }

  @Override
  public String toString() {
    int[] widths = new int[rows.stream().mapToInt(List::size).max().orElse(0)];
    for (List<String> row : rows) {
      for (int column = 0; column < row.size(); column++) {
        widths[column] = Math.max(widths[column], row.get(column).length());
      }
    }
    var text = new StringBuilder();
    for (List<String> row : rows) {
      var line = new StringBuilder();
      for (int column = 0; column < row.size(); column++) {
        line.append("  ")
            .append(
                column < wordColumns
                    ? Strings.padEnd(row.get(column), widths[column], ' ')
                    : Strings.padStart(row.get(column), widths[column], ' '));
      }
      text.append(line.toString().stripTrailing()).append('\n');
    }
    return text.toString();
  }
}
