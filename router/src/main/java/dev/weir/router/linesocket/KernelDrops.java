package dev.weir.router.linesocket;

import com.google.common.base.Splitter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Asks Linux how many datagrams it dropped on the way to a UDP port. */
final class KernelDrops {
  private static final List<Path> TABLES =
      List.of(Path.of("/proc/net/udp"), Path.of("/proc/net/udp6"));
  private static final Splitter COLUMNS = Splitter.on(' ').omitEmptyStrings();
  private static final int LOCAL_ADDRESS = 1;
  private static final int DROPS = 12;

  private final int port;
  private long total;

  KernelDrops(int port) {
    this.port = port;
  }

  /** It never falls, though the socket's row goes when the socket does. */
  synchronized long total() {
    long sum = 0;
    for (Path table : TABLES) {
      sum += sum(rows(table), port);
    }
    total = Math.max(total, sum);
    return total;
  }

  static long sum(List<String> rows, int port) {
    String suffix = ":%04X".formatted(port);
    return rows.stream()
        .map(COLUMNS::splitToList)
        .filter(row -> row.size() > DROPS && row.get(LOCAL_ADDRESS).endsWith(suffix))
        .mapToLong(row -> Long.parseLong(row.get(DROPS)))
        .sum();
  }

  private static List<String> rows(Path table) {
    try {
      return Files.readAllLines(table);
    } catch (IOException e) {
      // Another system, or no IPv6.
      return List.of();
    }
  }
}
