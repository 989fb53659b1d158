package dev.weir.client;

import dev.weir.client.export.Point;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** The series of every metric, which one client at a time drains. */
final class Registry {
  /** Outlives any client, so that recording and binding need not wait for one to start. */
  static final Registry PROCESS = new Registry();

  private final Map<Metric<?>, SeriesTable<?>> tables = new ConcurrentHashMap<>();
  private volatile Settings settings = Settings.DEFAULT;

  Settings settings() {
    return settings;
  }

  void configure(Settings settings) {
    this.settings = settings;
  }

  @SuppressWarnings("unchecked") // a table has the type of its key
  <S extends Series> SeriesTable<S> tableOf(Metric<S> metric) {
    return (SeriesTable<S>) tables.computeIfAbsent(metric, key -> new SeriesTable<>(metric, this));
  }

  /** Takes what was recorded since the last drain, which was the given time ago. */
  synchronized List<Point> drain(long elapsedNanos, Consumer<String> problems) {
    Lanes.releaseEnded();
    var points = new ArrayList<Point>();
    tables.values().stream()
        .sorted(Comparator.comparing(table -> table.metric().toString()))
        .forEachOrdered(table -> table.drain(elapsedNanos, points, problems));
    return points;
  }

  synchronized void reset() {
    tables.values().forEach(SeriesTable::reset);
  }
}
