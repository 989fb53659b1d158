package dev.weir.client;

import dev.weir.client.Metric.Entry;
import dev.weir.client.export.Point;
import dev.weir.client.internal.PrometheusNames;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One metric's series in one registry: a hash table that is read without a lock. */
final class SeriesTable<S extends Series> {
  private static final int MIN_CHAINS = 16;
  private static final int CHAINS_PER_SERIES = 4; // keeps most chains to one link

  private final Metric<S> metric;
  private final Registry registry;
  private final AtomicLong refusedValues = new AtomicLong();

  // Written under this table's lock.
  private volatile @Nullable Entry<S>[] chains = newChains(0);
  private volatile int size;
  private volatile @Nullable S overflow;
  private final List<Entry<S>> entries = new ArrayList<>();
  private final Set<Series> retiring = new LinkedHashSet<>();
  private boolean overflowIsNews;

  SeriesTable(Metric<S> metric, Registry registry) {
    this.metric = metric;
    this.registry = registry;
  }

  Metric<S> metric() {
    return metric;
  }

  Settings settings() {
    return registry.settings();
  }

  @Nullable Entry<S> first(int hash) {
    @Nullable Entry<S>[] current = chains;
    return current[chainOf(hash, current.length)];
  }

  boolean isFull() {
    return size >= settings().maxCombinations();
  }

  S overflow() {
    S series = overflow;
    return series != null ? series : addOverflow();
  }

  private synchronized S addOverflow() {
    S series = overflow;
    if (series == null) {
      series = metric.newSeries(this, Map.of(PrometheusNames.OVERFLOW_TAG, "true"));
      overflow = series;
      overflowIsNews = true;
    }
    return series;
  }

  synchronized S bind(@Nullable Object[] values) {
    S series = findOrAdd(values);
    series.bound = true;
    return series;
  }

  synchronized S findOrAdd(@Nullable Object[] given) {
    @Nullable Object[] values = new Object[given.length];
    for (int tag = 0; tag < values.length; tag++) {
      values[tag] = "".equals(given[tag]) ? null : given[tag];
    }
    for (Entry<S> entry = first(hash(values)); entry != null; entry = entry.next()) {
      if (Arrays.equals(entry.values, values)) {
        return entry.series();
      }
    }
    if (isFull()) {
      return overflow();
    }
    S series = metric.newSeries(this, metric.tags(values));
    entries.add(new Entry<>(values, series, null));
    if (entries.size() * CHAINS_PER_SERIES > chains.length) {
      rebuild();
    } else {
      link(chains, values, series);
      size = entries.size();
    }
    return series;
  }

  void refuseValue() {
    refusedValues.incrementAndGet();
  }

  synchronized void drainOnceMore(Series retired) {
    retiring.add(retired);
  }

  /** Adds a point for each series, and lets go of the idle ones. One thread at a time may drain. */
  void drain(long elapsedNanos, List<Point> points, Consumer<String> problems) {
    for (Series series : takeRetiring()) {
      Series.Drained drained = series.drain();
      if (drained.active() && drained.value() != null) {
        points.add(series.point(drained.value()));
      }
    }
    for (Series series : live()) {
      Series.Drained drained = series.drain();
      series.idleNanos = drained.active() ? 0 : series.idleNanos + elapsedNanos;
      if (drained.value() != null) {
        points.add(series.point(drained.value()));
      }
    }
    if (takeOverflowNews()) {
      problems.accept(
          "%s has reached %d combinations of tags, and further ones are counted as %s=true"
              .formatted(metric, settings().maxCombinations(), PrometheusNames.OVERFLOW_TAG));
    }
    long refused = refusedValues.getAndSet(0);
    if (refused > 0) {
      problems.accept(
          "%s: left out %d values: a count takes none below 0, and no metric NaN or an infinity"
              .formatted(metric, refused));
    }
    retireIdle();
  }

  /** Forgets what was recorded, and every series that the application does not hold. */
  synchronized void reset() {
    live().forEach(Series::reset);
    takeRetiring().forEach(Series::reset);
    refusedValues.set(0);
    overflowIsNews = false;
    live().forEach(series -> series.idleNanos = series.bound ? 0 : Long.MAX_VALUE / 2);
    retireIdle();
  }

  private synchronized List<Series> live() {
    var live = new ArrayList<Series>();
    entries.forEach(entry -> live.add(entry.series()));
    if (overflow != null) {
      live.add(overflow);
    }
    return live;
  }

  private synchronized List<Series> takeRetiring() {
    var taken = List.copyOf(retiring);
    retiring.clear();
    return taken;
  }

  private synchronized boolean takeOverflowNews() {
    boolean news = overflowIsNews;
    overflowIsNews = false;
    return news;
  }

  /** Combinations of enums alone are few, so they stay unless their room is needed. */
  private synchronized void retireIdle() {
    boolean full = isFull();
    for (Entry<S> entry : entries) {
      if (full || Arrays.stream(entry.values).anyMatch(String.class::isInstance)) {
        retireIfIdle(entry.series());
      }
    }
    if (entries.removeIf(entry -> entry.series().retired)) {
      rebuild();
    }
    S folded = overflow;
    if (folded != null && retireIfIdle(folded)) {
      overflow = null;
    }
  }

  private boolean retireIfIdle(Series series) {
    if (!series.bound && series.idleNanos >= settings().idleAfter().toNanos()) {
      series.retired = true;
      retiring.add(series); // for a write that came after the drain, and saw no retirement
    }
    return series.retired;
  }

  private void rebuild() {
    @Nullable Entry<S>[] rebuilt = newChains(entries.size());
    entries.forEach(entry -> link(rebuilt, entry.values, entry.series()));
    chains = rebuilt;
    size = entries.size();
  }

  /** An entry's fields are final, so a search that races with this sees it whole or not at all. */
  private void link(@Nullable Entry<S>[] into, @Nullable Object[] values, S series) {
    int chain = chainOf(hash(values), into.length);
    into[chain] = new Entry<>(values, series, into[chain]);
  }

  private static int hash(@Nullable Object[] values) {
    int hash = 0;
    for (Object value : values) {
      hash =
          value instanceof Enum<?> constant
              ? Metric.hash(hash, constant)
              : Metric.hash(hash, (String) value);
    }
    return hash;
  }

  private static int chainOf(int hash, int chains) {
    return (hash ^ (hash >>> 16)) & (chains - 1);
  }

  @SuppressWarnings("unchecked")
  private static <S extends Series> @Nullable Entry<S>[] newChains(int series) {
    int length = Math.max(MIN_CHAINS, 2 * Integer.highestOneBit(series * CHAINS_PER_SERIES));
    return (Entry<S>[]) new Entry<?>[length];
  }
}
