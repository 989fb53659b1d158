package dev.weir.client;

import dev.weir.client.export.Distribution;
import dev.weir.client.export.Flush;
import dev.weir.client.export.Point;
import dev.weir.client.export.Value;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A client for tests, which sends nothing and tells what was recorded.
 *
 * <pre>{@code
 * try (var recorded = RecordedMetrics.start()) {
 *   shop.checkout();
 *   assertEquals(1, recorded.count(HttpRequestCount.bind("/checkout", Status.SUCCESS)));
 * }
 * }</pre>
 */
public final class RecordedMetrics implements AutoCloseable {
  private final MetricsClient client;
  private volatile @Nullable Flush total;

  private RecordedMetrics(Function<MetricsClient.Builder, MetricsClient> start) {
    client =
        start.apply(
            MetricsClient.builder()
                .exporter(this::add)
                .flushInterval(Duration.ofDays(1))
                .closeAtExit(false));
  }

  /**
   * Becomes the process's client until it is closed, and forgets what was recorded before.
   *
   * @throws IllegalStateException if the process has a client
   */
  public static RecordedMetrics start() {
    return new RecordedMetrics(builder -> builder.init(true));
  }

  /** Sees only the series that are bound to {@link #client}, so tests can run side by side. */
  public static RecordedMetrics isolated() {
    return new RecordedMetrics(MetricsClient.Builder::build);
  }

  public MetricsClient client() {
    return client;
  }

  /** Returns a point for each series, with all that was recorded in it. */
  public List<Point> points() {
    client.flush();
    Flush all = total;
    return all == null ? List.of() : all.points();
  }

  public long count(Counter series) {
    return ((Value.Count) find(series, new Value.Count(0))).increase();
  }

  /** Returns the newest value, or NaN if none was recorded. */
  public double gauge(Gauge series) {
    return ((Value.Level) find(series, new Value.Level(Double.NaN))).value();
  }

  public Distribution histogram(Histogram series) {
    return (Distribution) find(series, Distribution.EMPTY);
  }

  @Override
  public void close() {
    client.close();
  }

  private void add(Flush flush) {
    Flush before = total;
    total = before == null ? flush : before.plus(flush);
  }

  private Value find(Series series, Value none) {
    Object wanted = series.point(none).seriesKey();
    return points().stream()
        .filter(point -> point.seriesKey().equals(wanted))
        .map(Point::value)
        .findAny()
        .orElse(none);
  }
}
