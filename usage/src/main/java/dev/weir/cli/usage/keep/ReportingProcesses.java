package dev.weir.cli.usage.keep;

import dev.weir.cli.usage.book.Rate;
import dev.weir.cli.usage.book.Span;
import dev.weir.cli.usage.report.ProcessStatus;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;

/** The processes that have lately reported, and what each said last. */
final class ReportingProcesses {
  static final long SILENT_MILLIS = 10_000;
  private static final long FORGOTTEN_MILLIS = 60_000;

  /** One process. */
  static final class Entry {
    final Rate folded = new Rate();
    final long firstMillis;
    ProcessStatus status;
    long heardMillis;

    /** The number of the delta that is due from it. */
    long nextDelta;

    private Entry(ProcessStatus status, long nowMillis) {
      this.status = status;
      firstMillis = nowMillis;
      heardMillis = nowMillis;
    }

    boolean isSilent(long nowMillis) {
      return nowMillis - heardMillis > SILENT_MILLIS;
    }

    boolean isRouter() {
      return status.router() != null && !status.leaving();
    }
  }

  private final Map<Long, Entry> byId = new HashMap<>();
  private long stoppedMillis;
  private long trafficBeganMillis = Long.MAX_VALUE;

  Entry heard(ProcessStatus status, long nowMillis) {
    boolean replacing = !byId.containsKey(status.id()) && replacesAnother(status);
    Entry entry = byId.computeIfAbsent(status.id(), id -> new Entry(status, nowMillis));
    ProcessStatus.Aggregator before = entry.status.aggregator();
    if (before != null && status.aggregator() != null) {
      long grown = status.aggregator().foldedSamples() - before.foldedSamples();
      entry.folded.add(new Span(entry.heardMillis, nowMillis), Math.max(0, grown));
    }
    if (status.leaving() || replacing) {
      stoppedMillis = nowMillis;
    }
    entry.status = status;
    entry.heardMillis = nowMillis;
    return entry;
  }

  /** When a process last stopped and took its totals with it; 0 if none has. */
  long stoppedMillis() {
    return stoppedMillis;
  }

  void advance(long nowMillis) {
    for (Entry entry : byId.values()) {
      if (nowMillis - entry.heardMillis > FORGOTTEN_MILLIS) {
        stoppedMillis = Math.max(stoppedMillis, entry.heardMillis);
      }
    }
    byId.values().removeIf(entry -> Math.abs(nowMillis - entry.heardMillis) > FORGOTTEN_MILLIS);
  }

  void trafficBegan(long millis) {
    trafficBeganMillis = Math.min(trafficBeganMillis, millis);
  }

  /** The latest minute that every router has reported on, or as much of it as had traffic. */
  Span minute(long nowMillis) {
    long end =
        byId.values().stream()
            .filter(entry -> entry.isRouter() && !entry.isSilent(nowMillis))
            .mapToLong(entry -> entry.heardMillis)
            .min()
            .orElse(nowMillis);
    return new Span(Math.min(end, Math.max(trafficBeganMillis, end - Rate.MILLIS)), end);
  }

  Collection<Entry> entries() {
    return byId.values();
  }

  private boolean replacesAnother(ProcessStatus status) {
    ProcessStatus.Aggregator own = status.aggregator();
    return own != null
        && byId.values().stream()
            .map(entry -> entry.status.aggregator())
            .anyMatch(other -> other != null && other.index() == own.index());
  }
}
