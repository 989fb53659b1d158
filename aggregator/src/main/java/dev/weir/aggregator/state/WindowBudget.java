package dev.weir.aggregator.state;

import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.engine.internal.Outage;
import dev.weir.aggregator.flush.Flush;
import dev.weir.aggregator.state.internal.EngineSettings;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.limits.SeriesLimits;
import dev.weir.common.ring.SlotSet;

/**
 * Bounds the memory of open windows. An output usually has two or three, but dozens pile up while
 * hints are folded, while windows wait for a backlog, and while closings queue behind a long log.
 *
 * <p>When they take too much, folding pauses and frames wait in the spool. The next closing then
 * goes only as far as the frames have got, as it would have when they were sent, and folding goes
 * on. It all follows from the log, so a replay pauses at the same frames.
 */
final class WindowBudget {
  // The most memory that a byte of a frame takes in a window: a bucket's count of 1 becomes 8.
  private static final int MAX_GROWTH = 12;
  // Measuring visits every output, so it waits for frames of this part of the series' memory.
  private static final int MEASURE_EVERY_DIVISOR = 128;
  private static final long MEASURE_LIVE_EVERY_MILLIS = 2_000;

  private final Engine engine;
  private final EngineSettings settings;

  private long limitBytes = SeriesLimits.UNLIMITED;
  // The time up to which the next closing goes; 0 unless paused.
  private long closeUntilMillis;
  private long foldedBytes;
  private long unmeasuredBytes;
  private long measuredMillis;
  private long seriesBytesAtClosing;

  WindowBudget(Engine engine, EngineSettings settings) {
    this.engine = engine;
    this.settings = settings;
  }

  void limit(long seriesMemoryBytes) {
    limitBytes = seriesMemoryBytes;
  }

  boolean isPaused() {
    return closeUntilMillis != 0;
  }

  /** Follows the folding of a frame that has just come. */
  void foldedLive(int bytes, long nowMillis) {
    boolean due =
        settings.outage().holds(nowMillis)
            || Math.abs(nowMillis - measuredMillis) >= MEASURE_LIVE_EVERY_MILLIS;
    if (count(bytes) && due) {
      measure(nowMillis, nowMillis, false);
    }
  }

  /** Follows the folding of a frame from the spool. Those come in the order that they were sent. */
  void foldedHint(int bytes, long sentMillis, long nowMillis) {
    if (count(bytes)) {
      measure(Math.min(sentMillis, nowMillis), nowMillis, true);
    }
  }

  /** Closes the windows that are due or, after a pause, that the frames have passed. */
  void close(long nowMillis, SlotSet slots, Flush flush) {
    boolean early = isPaused();
    long untilMillis = early ? Math.min(closeUntilMillis, nowMillis) : nowMillis;
    if (early && settings.outage().holds(untilMillis)) {
      settings.letGoUntil(untilMillis);
    }
    engine.closeWindows(untilMillis, slots, flush);
    closeUntilMillis = 0;
    measuredMillis = nowMillis;
    seriesBytesAtClosing = engine.limitReport().memoryBytes();
    if (!early && !settings.outage().holds(nowMillis)) {
      foldedBytes = 0;
    }
  }

  void write(ByteWriter out) {
    out.putLong(closeUntilMillis);
    out.putLong(foldedBytes);
    out.putLong(unmeasuredBytes);
    out.putLong(measuredMillis);
    out.putLong(seriesBytesAtClosing);
  }

  void read(ByteReader in) {
    closeUntilMillis = in.getLong();
    foldedBytes = in.getLong();
    unmeasuredBytes = in.getLong();
    measuredMillis = in.getLong();
    seriesBytesAtClosing = in.getLong();
  }

  /** Returns whether enough has been folded to be worth measuring. */
  private boolean count(int bytes) {
    foldedBytes += bytes;
    unmeasuredBytes += bytes;
    return unmeasuredBytes >= limitBytes / MEASURE_EVERY_DIVISOR && !settings.areOfFirstRelease();
  }

  private void measure(long reachedMillis, long nowMillis, boolean ofHints) {
    unmeasuredBytes = 0;
    measuredMillis = nowMillis;
    long room = limitBytes / 8 + Math.max(0, limitBytes / 4 * 3 - seriesBytesAtClosing) / 4;
    if (MAX_GROWTH * foldedBytes <= room) {
      return;
    }
    engine.drain();
    long windows = engine.backlogBytes();
    // Passed samples wait on their series' accounts, where they would soon be refused.
    long waiting =
        ofHints ? Math.max(0, engine.limitReport().memoryBytes() - seriesBytesAtClosing) : 0;
    if (windows + waiting > room) {
      closeUntilMillis = Math.max(1, howFar(reachedMillis, nowMillis, windows > 4 * room));
    }
  }

  /**
   * When a frame was sent says little if it carries a sender's backlog, or if its router's clock is
   * behind. Then half of the windows that are left go each time.
   */
  private long howFar(long reachedMillis, long nowMillis, boolean farOver) {
    Outage outage = settings.outage();
    long from = outage.closingMillis(nowMillis);
    if (outage.holds(nowMillis) && reachedMillis >= outage.toMillis()) {
      return from + (reachedMillis - from) / 2;
    }
    return farOver ? reachedMillis + (nowMillis - reachedMillis) / 2 : reachedMillis;
  }
}
