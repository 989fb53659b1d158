package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.HistogramPoint;
import org.jspecify.annotations.Nullable;

/** The state of a live output. Windows are named by their ends, and closed in order. */
public abstract class Rollup {
  /** The timestamps that {@link #finish} may use, the stale marker's included. */
  public static final int FINISH_MILLIS = 3;

  // Whether the store has a sample that no stale marker follows.
  private boolean visible;
  private @Nullable Exemplar exemplar;

  /** Writes what belongs to the window that is closing. */
  public abstract void close(Closing window);

  /** Whether anything would be lost if the output ended now. */
  public abstract boolean hasUnwritten();

  /** Whether the window that is closing got any sample. */
  public boolean hasSamplesFor(Closing window) {
    return true;
  }

  /** The clock was put back: all that waits for later windows now waits for {@code openMillis}. */
  public void rewind(long closedMillis, long openMillis) {}

  abstract void saveState(ByteWriter out);

  void saveStateCompactly(ByteWriter out) {
    saveState(out);
  }

  abstract void loadState(ByteReader in);

  /** Writes a stale marker on every series of the output, unless they have one. */
  public final void markStale(Closing window, long timeMillis) {
    if (visible) {
      writeMarkers(window, timeMillis);
      visible = false;
    }
  }

  /** Ends an idle output in this window, and returns the newest timestamp that it has used. */
  public long endIdle(Closing window, long endMillis) {
    markStale(window, endMillis);
    return endMillis;
  }

  /** Ends an output that another replaces, just after the newest timestamp it may have used. */
  public final void finish(Closing window, long afterMillis) {
    writeRemainder(window, afterMillis);
    markStale(window, afterMillis + FINISH_MILLIS);
  }

  /** The newest timestamp that is spoken for beyond the closed windows; 0 if none. */
  public long reservedMillis() {
    return 0;
  }

  /** Whether the state is needed if the output returns after its stale marker. */
  public boolean outlivesMarker() {
    return false;
  }

  /** Removes and returns the number that a successor, begun from zero, has yet to be given. */
  public double takeUnwritten() {
    return 0;
  }

  /** The same for a histogram. Returns whether there was any. */
  public boolean takeUnwritten(HistogramPoint into) {
    return false;
  }

  /** The input series that are held here, rather than in rows. */
  public int inputSeries() {
    return 0;
  }

  /** Whether {@link #addGrowth} would add to the {@link #inputSeries}. */
  public boolean lacksSeries(long seriesHash) {
    return false;
  }

  /** Takes what one input series of a counter has grown by. Most rollups only add it up. */
  public void addGrowth(long seriesHash, long windowMillis, long timeNanos, double amount) {
    ((Summing) this).add(windowMillis, amount);
  }

  /** How many series the store gets. */
  public int series() {
    return 1;
  }

  /** The time from one sample of a series to the next. */
  public long spacingMillis(Plan plan) {
    return plan.recipe().intervalMillis();
  }

  /** Takes an exemplar of the sample just added. */
  public void addExemplar(long sampleMillis, long timeMillis, double value, ByteWriter labels) {
    if (exemplar == null) {
      exemplar = new Exemplar();
    }
    exemplar.offer(timeMillis, value, labels);
  }

  public final void save(ByteWriter out) {
    save(out, false);
  }

  /** {@link #load} reads either form, and the first release only the one that is not compact. */
  public final void save(ByteWriter out, boolean compact) {
    out.putBoolean(visible);
    out.putBoolean(exemplar != null);
    if (exemplar != null) {
      exemplar.save(out);
    }
    if (compact) {
      saveStateCompactly(out);
    } else {
      saveState(out);
    }
  }

  public final void load(ByteReader in) {
    visible = in.getBoolean();
    if (in.getBoolean()) {
      exemplar = new Exemplar();
      exemplar.load(in);
    }
    loadState(in);
  }

  /** By default nothing: a gauge of part of a window would mislead. */
  void writeRemainder(Closing window, long afterMillis) {}

  void writeMarkers(Closing window, long timeMillis) {
    window.open(0).stale(timeMillis, false);
  }

  final boolean isVisible() {
    return visible;
  }

  final void becomeVisible() {
    visible = true;
  }

  final Exemplars exemplars() {
    return exemplar == null ? Exemplars.NONE : exemplar;
  }

  final void writeGauge(Closing window, double value) {
    SeriesWriter writer = window.open(0);
    writer.sample(window.endMillis(), value);
    exemplars().writeAll(writer);
    visible = true;
  }
}
