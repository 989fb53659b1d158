package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.rig.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Counters, histograms with one set of bounds, and summed gauges, as docs/arithmetic.md has them,
 * as plainly as can be, where no clock is ahead. It has the rig's settings, with times in
 * milliseconds since the slots began.
 */
final class Reference {
  private static final long INTERVAL = 10_000;
  private static final long DELAY = 1_000;
  private static final long STALE_AFTER = 30_000;
  private static final long GAUGE_HOLD = 20_000;
  private static final long FORGET_AFTER = 3_600_000;
  private static final long SILENCE = 180_000;

  /** A counter has one value, and a histogram one for each bucket. A gauge's marker has none. */
  record Point(String output, String pod, Long start, long time, List<Double> values) {
    String series() {
      return output + pod;
    }
  }

  private record Row(long time, List<Double> values, long seen) {}

  private record Sender(long firstHeard, long lastHeard, long born) {}

  private record Entry(long window, Point point) {}

  private static final class Life {
    final List<Entry> entries = new ArrayList<>();
    boolean zeroed;
    boolean settled;
  }

  final Map<String, TreeMap<Long, String>> written = new TreeMap<>();

  private final Map<String, Map<Long, Row>> rows = new HashMap<>();
  private final Map<String, Sender> senders = new HashMap<>();
  private final Map<String, Life> totals = new HashMap<>();
  private final Map<String, List<Entry>> gauges = new HashMap<>();
  private long closed;

  void hear(String pod, long born, long now) {
    Sender known = senders.get(pod);
    senders.put(
        pod,
        known == null || now - known.lastHeard > SILENCE
            ? new Sender(now, now, born)
            : new Sender(known.firstHeard, now, Math.min(born, known.born)));
  }

  void cumulative(Point point, long now) {
    Map<Long, Row> series = rows.computeIfAbsent(point.series(), name -> new HashMap<>());
    series.values().removeIf(row -> now - row.seen > FORGET_AFTER);
    Long start = point.start == null || point.start >= point.time ? null : point.start;
    Long rowStart = start;
    if (!series.containsKey(start) && series.containsKey(null) && start != null) {
      rowStart = series.get(null).time == start ? null : start;
    }
    Row row = series.get(rowStart);
    if (row == null
        ? start == null && series.containsKey(point.time)
        : !follows(point, row, start)) {
      return;
    }
    List<Double> added = point.values;
    List<Double> kept = point.values;
    if (row != null) {
      List<Double> difference = combine(point.values, row.values, -1);
      added = Collections.min(difference) < 0 ? point.values : difference;
      if (Collections.max(difference) <= 0 && isNear(point.values, row.values)) {
        added = Collections.nCopies(point.values.size(), 0.0);
        kept = row.values;
      }
    } else if (!isYoung(start, point.time) && !(series.isEmpty() && isNews(point, now))) {
      added = Collections.nCopies(point.values.size(), 0.0);
    }
    series.remove(rowStart);
    series.put(
        start, new Row(row == null ? point.time : Math.max(row.time, point.time), kept, now));
    delta(new Point(point.output, point.pod, null, point.time, added), now);
  }

  void delta(Point point, long now) {
    Life life = totals.computeIfAbsent(point.output, name -> new Life());
    life.entries.add(new Entry(window(point.time, now), point));
  }

  void gauge(Point point, long now) {
    List<Entry> entries = gauges.computeIfAbsent(point.output, name -> new ArrayList<>());
    long window = window(point.time, now);
    if (entries.stream()
        .noneMatch(
            held ->
                held.point.pod.equals(point.pod)
                    && held.window <= window
                    && held.point.time >= point.time + (held.window == window ? 1 : 0))) {
      entries.add(new Entry(window, point));
    }
  }

  void closeWindows(long now) {
    while (closed + INTERVAL + DELAY <= now) {
      closed += INTERVAL;
      totals.entrySet().removeIf(total -> !closeTotal(total.getKey(), total.getValue()));
      gauges.forEach(this::closeGauge);
    }
  }

  private boolean closeTotal(String output, Life life) {
    List<Entry> due = life.entries.stream().filter(entry -> entry.window <= closed).toList();
    if (due.isEmpty()) {
      return true;
    }
    boolean idle = life.entries.stream().allMatch(entry -> closed - entry.window >= STALE_AFTER);
    boolean ends = idle && life.settled;
    List<Double> total =
        due.stream().map(entry -> entry.point.values).reduce((a, b) -> combine(a, b, 1)).get();
    double running = 0;
    for (int i = 0; i < total.size(); i++) {
      running += life.zeroed ? total.get(i) : 0;
      String value = ends ? "stale" : Text.number(running);
      if (total.size() == 1) {
        write(output, value);
      } else if (i < total.size() - 1) {
        write(output + "_bucket{le=" + (i + 1) + "}", value);
      } else {
        write(output + "_bucket{le=+Inf}", value);
        write(output + "_count", value);
      }
    }
    life.settled = life.zeroed;
    life.zeroed = true;
    return !ends;
  }

  private void closeGauge(String output, List<Entry> entries) {
    entries.removeIf(entry -> closed - entry.window >= GAUGE_HOLD);
    Map<String, List<Double>> newest = new HashMap<>();
    entries.stream()
        .filter(entry -> entry.window <= closed)
        .sorted(Comparator.comparingLong(Entry::window))
        .forEach(entry -> newest.put(entry.point.pod, entry.point.values));
    List<Double> values = newest.values().stream().flatMap(List::stream).toList();
    if (!values.isEmpty()) {
      write(output, Text.number(values.stream().mapToDouble(value -> value).sum()));
    } else if (written.containsKey(output)
        && !written.get(output).lastEntry().getValue().equals("stale")) {
      write(output, "stale");
    }
  }

  private void write(String series, String value) {
    written.computeIfAbsent(series, name -> new TreeMap<>()).put(Text.EPOCH_MILLIS + closed, value);
  }

  private static boolean follows(Point point, Row row, Long start) {
    boolean higher =
        sum(point.values) > sum(row.values) && (start != null || isNear(row.values, point.values));
    return point.time > row.time || (point.time < row.time && higher);
  }

  private static boolean isNear(List<Double> lower, List<Double> higher) {
    return sum(higher) - sum(lower) < sum(higher) / 8;
  }

  private static double sum(List<Double> values) {
    return values.stream().mapToDouble(value -> value).sum();
  }

  private static boolean isYoung(Long start, long time) {
    return start != null && start > 0 && time - start <= STALE_AFTER;
  }

  private boolean isNews(Point point, long now) {
    Sender sender = senders.get(point.pod);
    boolean followed =
        now - sender.firstHeard >= STALE_AFTER || isYoung(sender.born, sender.firstHeard);
    return followed && sum(point.values) <= 1_000;
  }

  private long window(long time, long now) {
    long own = -Math.floorDiv(-Math.min(time, now), INTERVAL) * INTERVAL;
    return Math.max(own, closed + INTERVAL);
  }

  private static List<Double> combine(List<Double> one, List<Double> other, int sign) {
    return IntStream.range(0, one.size()).mapToObj(i -> one.get(i) + sign * other.get(i)).toList();
  }
}
