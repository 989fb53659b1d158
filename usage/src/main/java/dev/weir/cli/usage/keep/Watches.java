package dev.weir.cli.usage.keep;

import dev.weir.cli.usage.report.ProcessStatus;
import dev.weir.cli.usage.report.Sightings;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The filters that someone has lately asked for, and the newest series seen for each. */
final class Watches {
  private static final int MAX_FILTERS = 4;
  private static final int MAX_SERIES = 50;
  private static final long WATCH_MILLIS = 15_000;

  private record Watch(long askedMillis, Deque<Sightings.Seen> newestFirst) {}

  // The one that was asked for longest ago comes first.
  private final Map<String, Watch> byFilter = new LinkedHashMap<>();

  Sightings watch(String filter, long nowMillis) {
    Watch before = byFilter.remove(filter);
    Watch watch = new Watch(nowMillis, before == null ? new ArrayDeque<>() : before.newestFirst());
    byFilter.put(filter, watch);
    if (byFilter.size() > MAX_FILTERS) {
      byFilter.remove(byFilter.keySet().iterator().next());
    }
    return new Sightings(List.copyOf(watch.newestFirst()));
  }

  void add(List<ProcessStatus.Sighting> sightings, long nowMillis) {
    for (ProcessStatus.Sighting next : sightings) {
      Watch watch = byFilter.get(next.filter());
      if (watch != null) {
        Deque<Sightings.Seen> seen = watch.newestFirst();
        seen.removeIf(
            old -> old.series().equals(next.series()) && old.tenant().equals(next.tenant()));
        seen.addFirst(
            new Sightings.Seen(
                nowMillis, next.tenant(), next.series(), next.type(), next.source()));
        if (seen.size() > MAX_SERIES) {
          seen.removeLast();
        }
      }
    }
  }

  void advance(long nowMillis) {
    byFilter.values().removeIf(watch -> Math.abs(nowMillis - watch.askedMillis()) > WATCH_MILLIS);
  }

  Set<String> filters() {
    return byFilter.keySet();
  }
}
