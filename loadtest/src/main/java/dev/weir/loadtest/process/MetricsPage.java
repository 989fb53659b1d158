package dev.weir.loadtest.process;

import java.util.Map;
import java.util.TreeMap;

/** One reading of a process's {@code /metrics}, which has no timestamps. */
public record MetricsPage(String text) {
  public static MetricsPage read(int port) {
    Loopback.Answer answer = Loopback.get(port, "/metrics");
    if (answer.status() != 200) {
      throw new RunFailure("cannot read " + Loopback.url(port, "/metrics") + ": " + answer);
    }
    return new MetricsPage(answer.body());
  }

  /** The value of every series whose name starts so, by its name and labels. */
  public Map<String, Double> series(String prefix) {
    Map<String, Double> found = new TreeMap<>();
    for (String line : text.lines().filter(each -> each.startsWith(prefix)).toList()) {
      int space = line.lastIndexOf(' ');
      found.put(line.substring(0, space), Double.parseDouble(line.substring(space + 1)));
    }
    return found;
  }

  public double sum(String prefix) {
    return series(prefix).values().stream().mapToDouble(Double::doubleValue).sum();
  }
}
