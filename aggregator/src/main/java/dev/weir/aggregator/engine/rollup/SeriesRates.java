package dev.weir.aggregator.engine.rollup;

import static dev.weir.aggregator.engine.rollup.GaugeTable.NONE;

import dev.weir.aggregator.engine.cell.PendingCells;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.Aggregation;

/**
 * The sum or mean of each input series' own rate: its growth over the time between its points. A
 * series that reports less often than windows close keeps its rate until the next point is overdue,
 * where {@link Rate} would give 0, 2, 0, 2.
 *
 * <p>A series has an entry for each open window, with its growth there, and one from before those,
 * with its last rate or NaN. Each entry's "extreme" is the time between its last two points.
 */
final class SeriesRates extends Rollup {
  private static final long NANOS_PER_MILLI = 1_000_000;
  private static final double NANOS_PER_SECOND = 1e9;
  // Reports are never quite on time.
  private static final double OVERDUE = 1.1;
  private static final long FORGET_MILLIS = 600_000;

  private final GaugeTable table = new GaugeTable();

  @Override
  public boolean lacksSeries(long seriesHash) {
    return table.find(seriesHash) == NONE;
  }

  @Override
  public void addGrowth(long seriesHash, long windowMillis, long pointNanos, double amount) {
    // A point from the future must not make the time until the next one negative.
    long timeNanos = Math.min(pointNanos, windowMillis * NANOS_PER_MILLI);
    int series = table.find(seriesHash);
    if (series == NONE) {
      // A first point only says when to measure from. It stands just before its window.
      table.fill(table.add(seriesHash), windowMillis - 1, timeNanos, Double.NaN);
      return;
    }
    long beforeNanos = table.timeNanos(series);
    if (table.windowMillis(series) < windowMillis) {
      if (entries(series) <= PendingCells.MAX_WINDOWS) {
        table.duplicate(series);
        table.setNewest(series, beforeNanos, 0);
      }
      table.setWindow(series, windowMillis);
    } else if (table.earlier(series) == NONE) {
      return; // From before the point that it measures from.
    }
    table.setNewest(series, Math.max(beforeNanos, timeNanos), table.newest(series) + amount);
    if (timeNanos > beforeNanos) {
      table.setExtreme(series, (double) (timeNanos - beforeNanos));
    }
  }

  @Override
  public void close(Closing window) {
    GaugeValues rates = window.gaugeValues;
    rates.clear();
    for (int series = 0; series < table.size(); series++) {
      close(series, window, rates);
    }
    table.compact();
    if (rates.isEmpty()) {
      markStale(window, window.endMillis());
    } else {
      boolean mean = window.recipe().aggregation() == Aggregation.RATE_AVG;
      writeGauge(window, rates.get(mean ? Aggregation.MEAN : Aggregation.SUM, 0));
    }
  }

  @Override
  public boolean hasSamplesFor(Closing window) {
    return table.hasEntryIn(window.previousMillis(), window.endMillis());
  }

  // The time between points on either side of the step is not known.
  @Override
  public void rewind(long closedMillis, long openMillis) {
    for (int series = 0; series < table.size(); series++) {
      table.removeEarlier(series);
      table.remove(series);
    }
    table.compact();
  }

  @Override
  public boolean hasUnwritten() {
    return false;
  }

  @Override
  public int inputSeries() {
    return table.size();
  }

  @Override
  void saveState(ByteWriter out) {
    table.save(out);
  }

  @Override
  void loadState(ByteReader in) {
    table.load(in);
  }

  private void close(int series, Closing window, GaugeValues rates) {
    long end = window.endMillis();
    int entry = series;
    while (entry != NONE && table.windowMillis(entry) > end) {
      entry = table.earlier(entry);
    }
    if (entry == NONE) {
      return;
    }
    boolean reported = table.earlier(entry) != NONE;
    if (reported) {
      turnIntoRate(entry);
    }
    double silentNanos = (double) (end * NANOS_PER_MILLI - table.timeNanos(entry));
    if (reported || silentNanos <= OVERDUE * table.extreme(entry)) {
      if (!Double.isNaN(table.newest(entry))) {
        rates.add(table.newest(entry), table.timeNanos(entry));
      }
    } else if (entry == series
        && end - table.windowMillis(entry) > FORGET_MILLIS + window.recipe().intervalMillis()) {
      table.remove(series);
    }
  }

  /** Replaces the growth in this entry and the earlier ones by the rate since the oldest. */
  private void turnIntoRate(int entry) {
    double growth = 0;
    int oldest = entry;
    for (; table.earlier(oldest) != NONE; oldest = table.earlier(oldest)) {
      growth += table.newest(oldest);
    }
    long timeNanos = table.timeNanos(entry);
    double seconds = (double) (timeNanos - table.timeNanos(oldest)) / NANOS_PER_SECOND;
    table.setNewest(entry, timeNanos, seconds > 0 ? growth / seconds : Double.NaN);
    table.removeEarlier(entry);
  }

  private int entries(int series) {
    int entries = 0;
    for (int entry = series; entry != NONE; entry = table.earlier(entry)) {
      entries++;
    }
    return entries;
  }
}
