package dev.weir.query.internal.gateway.record;

import dev.weir.common.time.Clock;
import dev.weir.query.internal.gateway.api.Decaying;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The queries that a gateway has been asked. When it is full, the tenant that takes the most room
 * loses what it asked longest ago. Safe on any thread.
 */
public final class QueryRecord {
  private static final int MAX_VARIANTS = 4;
  private static final int ENTRY_BYTES = 500;
  private static final double RECENT_SECONDS = 600;
  // Long enough for a quarterly report, and short enough that a deleted dashboard stops counting.
  private static final long KEEP_SECONDS = Duration.ofDays(100).toSeconds();

  /** Who asked. Empty texts are unknown. */
  public record Asker(String tenant, String dashboard, String panel, boolean alert) {}

  /** The rates are those of about the last ten minutes; {@code load} is seconds spent a second. */
  public record Heavy(
      String tenant,
      String query,
      String dashboard,
      long count,
      double load,
      double dataReadsPerSecond) {}

  private record Key(Asker asker, String general) {}

  private static final class Entry {
    final Shape shape;
    final List<String> reads = new ArrayList<>(1);
    final Decaying recentSeconds = new Decaying(RECENT_SECONDS);
    final Decaying recentReads = new Decaying(RECENT_SECONDS);
    long count;
    double seconds;
    long lastSeen;

    Entry(Shape shape) {
      this.shape = shape;
    }

    void addVariant(String text) {
      if (!reads.contains(text) && !reads.contains(shape.general())) {
        if (reads.size() == MAX_VARIANTS || text.equals(shape.general())) {
          reads.clear();
          reads.add(shape.general());
        } else {
          reads.add(text);
        }
      }
    }

    /** The lists of names are parts of the general text, with an object for each. */
    long bytes() {
      long chars =
          shape.written().length() + shape.reads().length() + 2L * shape.general().length();
      long names = (long) shape.metrics().size() + shape.labels().size();
      return ENTRY_BYTES + chars + 50 * names + reads.stream().mapToLong(String::length).sum();
    }
  }

  private static final class Tenant {
    final Map<Key, Entry> entries = new LinkedHashMap<>(16, 0.75f, true);
    long bytes;
  }

  private final Clock clock;
  private final long maxBytes;
  private final Map<String, Tenant> tenants = new HashMap<>();
  private final long startNanos = System.nanoTime();
  private int maxEntries;
  private int entries;
  private long bytes;
  private long forgotten;
  private long watchingSince;
  private long watchedBeforeSeconds;

  public QueryRecord(Clock clock, int maxEntries, long maxBytes) {
    this.clock = clock;
    this.maxEntries = maxEntries;
    this.maxBytes = maxBytes;
    watchingSince = clock.millis() / 1000;
  }

  public synchronized void resize(int maxEntries) {
    this.maxEntries = maxEntries;
    makeRoom();
  }

  public synchronized void add(Asker asker, Shape shape, double seconds, double dataReads) {
    if (maxEntries == 0 || shape.general().length() > Shape.MAX_CHARS) {
      forgotten++;
      return;
    }
    long now = clock.millis();
    Entry entry = put(asker, shape, List.of(shape.reads()));
    entry.count++;
    entry.seconds += seconds;
    entry.lastSeen = now / 1000;
    entry.recentSeconds.add(seconds, now);
    entry.recentReads.add(dataReads, now);
    makeRoom();
  }

  /** Takes up an earlier run's recording. */
  public synchronized void restore(Recording earlier) {
    watchingSince = earlier.watchingSince();
    watchedBeforeSeconds = earlier.watchedSeconds();
    forgotten = earlier.forgotten();
    for (Recording.Query query : earlier.gatewayQueries()) {
      Asker asker = new Asker(query.tenant(), query.dashboard(), query.panel(), query.alert());
      Shape shape =
          new Shape(
              query.query(), query.listing(), "", query.general(), query.metrics(), query.labels());
      Entry entry = put(asker, shape, query.reads());
      entry.count = query.count();
      entry.seconds = query.seconds();
      entry.lastSeen = query.lastSeen();
    }
    makeRoom();
  }

  /** Each tenant's queries come in the order in which they were last asked. */
  public synchronized Recording snapshot() {
    long oldest = clock.millis() / 1000 - KEEP_SECONDS;
    List<Recording.Query> queries =
        all()
            .filter(one -> one.getValue().lastSeen >= oldest)
            .map(one -> describe(one.getKey().asker, one.getValue()))
            .toList();
    return new Recording(Recording.VERSION, watchingSince, watchedSeconds(), forgotten, queries);
  }

  public synchronized long watchedSeconds() {
    return watchedBeforeSeconds + Duration.ofNanos(System.nanoTime() - startNanos).toSeconds();
  }

  public synchronized int size() {
    return entries;
  }

  /** Those that have lately taken the most time. */
  public synchronized List<Heavy> heaviest(int most) {
    long now = clock.millis();
    return all()
        .map(
            one ->
                new Heavy(
                    one.getKey().asker.tenant(),
                    one.getValue().shape.written(),
                    one.getKey().asker.dashboard(),
                    one.getValue().count,
                    one.getValue().recentSeconds.perSecond(now),
                    one.getValue().recentReads.perSecond(now)))
        .filter(heavy -> heavy.load() > 0)
        .sorted(Comparator.comparingDouble(Heavy::load).reversed())
        .limit(most)
        .toList();
  }

  private Stream<Map.Entry<Key, Entry>> all() {
    return tenants.values().stream().flatMap(tenant -> tenant.entries.entrySet().stream());
  }

  private Entry put(Asker asker, Shape shape, List<String> variants) {
    Tenant tenant = tenants.computeIfAbsent(asker.tenant(), name -> new Tenant());
    Key key = new Key(asker, shape.general());
    Entry entry = tenant.entries.get(key);
    long before = entry == null ? 0 : entry.bytes();
    if (entry == null) {
      entry = new Entry(shape);
      tenant.entries.put(key, entry);
      entries++;
    }
    variants.forEach(entry::addVariant);
    tenant.bytes += entry.bytes() - before;
    bytes += entry.bytes() - before;
    return entry;
  }

  private void makeRoom() {
    long oldest = clock.millis() / 1000 - KEEP_SECONDS;
    while (entries > maxEntries || bytes > maxBytes) {
      Map.Entry<String, Tenant> largest =
          tenants.entrySet().stream()
              .max(Comparator.comparingLong(one -> one.getValue().bytes))
              .orElseThrow();
      Tenant tenant = largest.getValue();
      Iterator<Entry> byAge = tenant.entries.values().iterator();
      Entry lost = byAge.next();
      byAge.remove();
      entries--;
      tenant.bytes -= lost.bytes();
      bytes -= lost.bytes();
      forgotten += lost.lastSeen >= oldest ? 1 : 0;
      if (tenant.entries.isEmpty()) {
        tenants.remove(largest.getKey());
      }
    }
  }

  private static Recording.Query describe(Asker asker, Entry entry) {
    Shape shape = entry.shape;
    return new Recording.Query(
        asker.tenant(),
        shape.written(),
        asker.dashboard(),
        asker.panel(),
        asker.alert(),
        shape.listing(),
        List.copyOf(entry.reads),
        shape.general(),
        shape.metrics(),
        shape.labels(),
        entry.count,
        entry.seconds,
        entry.lastSeen);
  }
}
