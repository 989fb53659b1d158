package dev.weir.router.usage;

import com.google.common.base.Ascii;
import dev.weir.common.frame.SampleType;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.common.rules.Kinds;
import dev.weir.common.rules.Match;
import dev.weir.common.rules.Source;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A few of the incoming series that fit each filter that someone is watching. Each period ranks the
 * series at random and keeps the first few, so most are passed over by their hash alone. Safe on
 * any thread.
 */
public final class LiveSample {
  /** A series as it came, before relabelling, with its type and source as explain takes them. */
  public record Sighting(String filter, String tenant, String series, String type, String source) {
    public Sighting(String filter, String tenant, String series) {
      this(filter, tenant, series, "", "");
    }
  }

  private record Watch(Match filter, TreeMap<Long, Sighting> byRank) {}

  private static final int KEPT_PER_PERIOD = 20;
  private static final int LOOKS_PER_PERIOD = 50_000;
  private static final int MAX_SERIES_CHARS = 600;
  private static final long NOBODY_WATCHES = -1;

  private final AtomicInteger looks = new AtomicInteger();
  private volatile List<Watch> watches = List.of();
  private volatile long salt;
  private volatile long lastRank = NOBODY_WATCHES;
  private long affordableRank = Long.MAX_VALUE;

  /** Whether to {@link #offer} this series. */
  public boolean wants(long seriesHash) {
    long last = lastRank;
    return last != NOBODY_WATCHES
        && rank(seriesHash) < last
        && looks.incrementAndGet() <= LOOKS_PER_PERIOD;
  }

  public void offer(long seriesHash, byte[] tenant, Labels labels, Source source, SampleType type) {
    for (Watch watch : watches) {
      if (watch.filter().matches(labels, source, type)) {
        keep(watch, rank(seriesHash), tenant, labels, source, type);
      }
    }
  }

  /** Returns what was kept, and starts a period with these filters. */
  public synchronized List<Sighting> next(List<Match> filters) {
    List<Sighting> kept = new ArrayList<>();
    watches.forEach(watch -> kept.addAll(watch.byRank().values()));
    watches = filters.stream().map(filter -> new Watch(filter, new TreeMap<>())).toList();
    // Spreads the looks over the whole period, or they would all go to whatever arrives first.
    double spare = (double) LOOKS_PER_PERIOD / Math.max(1, looks.getAndSet(0));
    affordableRank = (long) (affordableRank * Math.min(4, spare));
    salt = salt + 1;
    lastRank = filters.isEmpty() ? NOBODY_WATCHES : affordableRank;
    return kept;
  }

  private synchronized void keep(
      Watch watch, long rank, byte[] tenant, Labels labels, Source source, SampleType type) {
    TreeMap<Long, Sighting> kept = watch.byRank();
    if (kept.containsKey(rank) || (kept.size() == KEPT_PER_PERIOD && rank > kept.lastKey())) {
      return;
    }
    kept.put(
        rank,
        new Sighting(
            watch.filter().toString(),
            new String(tenant, StandardCharsets.UTF_8),
            Ascii.truncate(labels.toString(), MAX_SERIES_CHARS, "..."),
            Kinds.word(isQuantile(labels, source, type) ? SampleType.SUMMARY : type),
            source.name().toLowerCase(Locale.ROOT)));
    if (kept.size() > KEPT_PER_PERIOD) {
      kept.pollLastEntry();
    }
    lastRank = watches.stream().mapToLong(this::lastRankOf).max().orElse(NOBODY_WATCHES);
  }

  private static boolean isQuantile(Labels labels, Source source, SampleType type) {
    return type == SampleType.GAUGE
        && (source == Source.REMOTE_WRITE || source == Source.SCRAPE)
        && labels.get("quantile") != null;
  }

  private long lastRankOf(Watch watch) {
    return watch.byRank().size() < KEPT_PER_PERIOD ? affordableRank : watch.byRank().lastKey();
  }

  private long rank(long seriesHash) {
    return Hashes.combine(salt, seriesHash) >>> 1;
  }
}
