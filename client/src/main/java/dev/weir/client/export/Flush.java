package dev.weir.client.export;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Stream;

/**
 * What was recorded between two times.
 *
 * @param points one for each series that the client holds, so a count's may be 0. A series that is
 *     missing has been let go
 */
public record Flush(Instant start, Instant end, List<Point> points) {
  /** Adds up the points that are of one series. */
  public Flush {
    var bySeries = new LinkedHashMap<Object, Point>();
    points.forEach(point -> bySeries.merge(point.seriesKey(), point, Point::plus));
    points = List.copyOf(bySeries.values());
  }

  /** Returns one flush for the time of this and a later one. */
  public Flush plus(Flush later) {
    return new Flush(
        start, later.end, Stream.concat(points.stream(), later.points.stream()).toList());
  }
}
