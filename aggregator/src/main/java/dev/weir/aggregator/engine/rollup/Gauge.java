package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.engine.cell.PendingCells;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.Recipe;

/**
 * A statistic across series, of one value each. A value belongs to the window of its timestamp, and
 * then stands in for its series in later windows until it is too old.
 */
public final class Gauge extends Rollup {
  /** From {@link #find}. */
  public static final int NONE = GaugeTable.NONE;

  private static final int MANY_RISES = 30;

  private final GaugeTable table = new GaugeTable();
  private long closedMillis;
  // Points in a row that rose, of any series. It only decides a warning, so it is not saved.
  private int rises;

  /** The number of an input series here, which holds until the next closing. */
  public int find(long seriesHash) {
    return table.find(seriesHash);
  }

  /** The time of a series' newest point. */
  public long timeNanos(int series) {
    return table.timeNanos(series);
  }

  public long newestWindow(int series) {
    return table.windowMillis(series);
  }

  /** Leaves a series without a value in this window and all after it. */
  public void endFrom(Recipe recipe, int series, long windowMillis) {
    for (int entry = series; entry != NONE; entry = table.earlier(entry)) {
      if (table.windowMillis(entry) >= windowMillis) {
        table.setNewest(entry, table.timeNanos(entry), Double.NaN);
      } else {
        if (!Double.isNaN(table.newest(entry))) {
          add(recipe, series, windowMillis, false, table.timeNanos(entry) + 1, Double.NaN);
        }
        return;
      }
    }
  }

  /** Puts a series' points before this time, since they were stamped by a clock that was ahead. */
  public void backdate(int series, long timeNanos) {
    for (int entry = series; entry != NONE; entry = table.earlier(entry)) {
      table.setNewest(entry, Math.min(table.timeNanos(entry), timeNanos - 1), table.newest(entry));
    }
  }

  /** Notes a series' next value. Returns whether every series has long done nothing but rise. */
  public boolean onlyRises(int series, double value) {
    double before = table.newest(series);
    rises = value < before ? 0 : value > before && rises < Integer.MAX_VALUE ? rises + 1 : rises;
    return value > before && rises >= (long) MANY_RISES * table.size();
  }

  /** Takes the first value of a series, or NaN for a stale marker. */
  public void addSeries(long seriesHash, long windowMillis, long timeNanos, double value) {
    table.fill(table.add(seriesHash), windowMillis, timeNanos, value);
  }

  /**
   * Takes a further value, or NaN for a stale marker. Returns false if it was overtaken.
   *
   * @param late whether its own window has closed, so that it may be a retry of a point used there
   */
  public boolean add(
      Recipe recipe, int series, long windowMillis, boolean late, long timeNanos, double value) {
    int later = NONE;
    int entry = series;
    for (;
        entry != NONE && table.windowMillis(entry) > windowMillis;
        entry = table.earlier(entry)) {
      later = entry;
    }
    if (entry != NONE && table.windowMillis(entry) == windowMillis) {
      return update(recipe, entry, late, timeNanos, value);
    }
    if (entry != NONE && table.timeNanos(entry) >= timeNanos) {
      return false;
    }
    if (later != NONE) {
      table.fill(table.duplicate(later), windowMillis, timeNanos, value);
    } else {
      if (windowMillis - recipe.intervalMillis() > closedMillis) {
        // An open window before this one needs the value that the series had.
        table.duplicate(series);
      }
      table.fill(series, windowMillis, timeNanos, value);
    }
    limitWindows(series);
    return true;
  }

  @Override
  public void close(Closing window) {
    GaugeValues values = window.gaugeValues;
    values.clear();
    for (int series = 0; series < table.size(); series++) {
      close(series, window, values);
    }
    table.compact();
    closedMillis = window.endMillis();
    if (values.isEmpty()) {
      markStale(window, window.endMillis());
    } else {
      writeGauge(window, values.get(window.recipe().aggregation(), window.recipe().quantile()));
    }
  }

  @Override
  public boolean hasSamplesFor(Closing window) {
    return table.hasEntryIn(window.previousMillis(), window.endMillis());
  }

  @Override
  public void rewind(long closed, long openMillis) {
    closedMillis = closed;
    for (int series = 0; series < table.size(); series++) {
      table.removeEarlier(series);
      table.setWindow(series, Math.min(table.windowMillis(series), openMillis));
    }
  }

  // A gauge is idle only once its values have had their windows.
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
    out.putLong(closedMillis);
    table.save(out);
  }

  @Override
  void loadState(ByteReader in) {
    closedMillis = in.getLong();
    table.load(in);
  }

  private boolean update(Recipe recipe, int entry, boolean late, long timeNanos, double value) {
    boolean newest = timeNanos >= table.timeNanos(entry);
    if (newest) {
      table.setNewest(entry, timeNanos, value);
    }
    if (newest || !late) {
      table.setExtreme(entry, moreExtreme(recipe, table.extreme(entry), value));
    }
    return newest || !late;
  }

  private void limitWindows(int series) {
    int entry = series;
    for (int kept = 1; entry != NONE && kept < PendingCells.MAX_WINDOWS; kept++) {
      entry = table.earlier(entry);
    }
    if (entry != NONE) {
      table.removeEarlier(entry);
    }
  }

  private void close(int series, Closing window, GaugeValues values) {
    long end = window.endMillis();
    int later = NONE;
    int entry = series;
    for (; entry != NONE && table.windowMillis(entry) > end; entry = table.earlier(entry)) {
      later = entry;
    }
    if (entry == NONE) {
      return;
    }
    boolean counts =
        isOf(window, entry) || end - table.windowMillis(entry) < window.gaugeHoldMillis();
    if (counts && !Double.isNaN(table.newest(entry))) {
      values.add(value(entry, window), table.timeNanos(entry));
    }
    table.removeEarlier(entry);
    if (later == NONE && !counts) {
      table.remove(series);
    } else if (later != NONE
        && table.windowMillis(later) <= end + window.recipe().intervalMillis()) {
      table.removeEarlier(later);
    }
  }

  private double value(int entry, Closing window) {
    double value = table.newest(entry);
    if (usesExtreme(window.recipe())) {
      // There are several only when the interval has just grown.
      for (int at = entry; at != NONE && isOf(window, at); at = table.earlier(at)) {
        value = moreExtreme(window.recipe(), value, table.extreme(at));
      }
    }
    return value;
  }

  /** Whether a due entry is of this window, rather than held over from an earlier one. */
  private boolean isOf(Closing window, int entry) {
    return window.endMillis() - table.windowMillis(entry) < window.recipe().intervalMillis();
  }

  private static boolean usesExtreme(Recipe recipe) {
    return switch (recipe.aggregation()) {
      case MIN, MAX -> true;
      case LAST -> false;
      default -> recipe.gaugeMax();
    };
  }

  private static double moreExtreme(Recipe recipe, double held, double value) {
    boolean beyond = recipe.aggregation() == Aggregation.MIN ? value < held : value > held;
    return beyond || Double.isNaN(held) ? value : held;
  }
}
