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
  private final GaugeTable table = new GaugeTable();
  private int seriesCount;
  private long closedMillis;

  public boolean holds(long series) {
    return table.first(series) != GaugeTable.NONE;
  }

  /**
   * Takes a value, or NaN for a stale marker. Returns false if it changes nothing.
   *
   * @param late whether its own window has closed, so that it may be a retry of a point used there
   */
  public boolean add(
      Recipe recipe, long series, long windowMillis, boolean late, long timeNanos, double value) {
    int own = GaugeTable.NONE;
    int oldest = GaugeTable.NONE;
    int entries = 0;
    boolean overtaken = false;
    for (int entry = table.first(series); entry != GaugeTable.NONE; entry = table.next(series)) {
      entries++;
      long entryWindow = table.windowMillis(entry);
      if (entryWindow == windowMillis) {
        own = entry;
      } else if (entryWindow < windowMillis) {
        overtaken |= table.timeNanos(entry) >= timeNanos;
      }
      if (oldest == GaugeTable.NONE || entryWindow < table.windowMillis(oldest)) {
        oldest = entry;
      }
    }
    if (overtaken) {
      return false;
    }
    if (own != GaugeTable.NONE) {
      return update(recipe, own, late, timeNanos, value);
    }
    seriesCount += entries == 0 ? 1 : 0;
    boolean reuse =
        entries >= PendingCells.MAX_WINDOWS
            || (entries > 0 && isSpent(oldest, windowMillis - recipe.intervalMillis()));
    int entry = reuse ? oldest : table.add(series);
    table.setWindow(entry, windowMillis);
    table.setNewest(entry, timeNanos, value);
    table.setExtreme(entry, value);
    return true;
  }

  @Override
  public void close(Closing window) {
    GaugeValues values = window.gaugeValues;
    values.clear();
    for (int entry = 0; entry < table.size(); entry++) {
      if (table.windowMillis(entry) <= window.endMillis() && !yieldToLater(entry, window)) {
        contribute(entry, window, values);
      }
    }
    table.compact();
    closedMillis = window.endMillis();
    if (values.isEmpty()) {
      markStale(window, window.endMillis());
    } else {
      writeGauge(window, values.get(window.recipe().aggregation(), window.recipe().quantile()));
    }
  }

  // A gauge is idle only once its values have had their windows.
  @Override
  public boolean hasUnwritten() {
    return false;
  }

  @Override
  public int inputSeries() {
    return seriesCount;
  }

  @Override
  void saveState(ByteWriter out) {
    out.putInt(seriesCount);
    out.putLong(closedMillis);
    table.save(out);
  }

  @Override
  void loadState(ByteReader in) {
    seriesCount = in.getInt();
    closedMillis = in.getLong();
    table.load(in);
  }

  /** Whether no open window needs the entry once there is one for the window after this. */
  private boolean isSpent(int entry, long windowBeforeMillis) {
    return table.windowMillis(entry) <= closedMillis && windowBeforeMillis <= closedMillis;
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

  /** Removes the entry if its series has a later one that is due as well. */
  private boolean yieldToLater(int entry, Closing window) {
    if (table.isRemoved(entry)) {
      return true;
    }
    long series = table.series(entry);
    int latest = entry;
    for (int other = table.first(series); other != GaugeTable.NONE; other = table.next(series)) {
      long otherWindow = table.windowMillis(other);
      if (otherWindow <= window.endMillis() && otherWindow > table.windowMillis(latest)) {
        latest = other;
      }
    }
    if (latest != entry) {
      table.remove(entry);
    }
    return latest != entry;
  }

  private void contribute(int entry, Closing window, GaugeValues values) {
    Recipe recipe = window.recipe();
    long ageMillis = window.endMillis() - table.windowMillis(entry);
    boolean fresh = ageMillis < recipe.intervalMillis();
    if (!fresh && ageMillis >= window.gaugeHoldMillis()) {
      table.remove(entry);
      seriesCount -= holds(table.series(entry)) ? 0 : 1;
    } else if (!Double.isNaN(table.newest(entry))) {
      boolean extreme = fresh && usesExtreme(recipe);
      values.add(extreme ? table.extreme(entry) : table.newest(entry), table.timeNanos(entry));
    }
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
