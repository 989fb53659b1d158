package dev.weir.aggregator.engine.rig;

import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns a case that fits on one line into a table for {@link EngineRig#play}. */
public final class Cases {
  private Cases() {}

  /**
   * Rows are parted by semicolons and cells by spaces. The last cell takes the rest; - is empty.
   */
  public static String table(String header, String rows) {
    int columns = header.split("\\|").length;
    return header
        + Stream.of(rows.split(";"))
            .map(
                row ->
                    Stream.of(row.strip().split(" +", columns))
                        .map(cell -> cell.equals("-") ? "" : cell)
                        .collect(Collectors.joining("|", "\n", "")))
            .collect(Collectors.joining());
  }
}
