package dev.weir.aggregator.engine.rollup;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.ZeroInjection;

/** A cumulative output. It begins with a zero, since {@code increase()} skips a first sample. */
public abstract class Total extends Rollup {
  // In place of a start, for a bucket that has joined a histogram which is already being written.
  private static final long JOINING = -1;

  // When the total was 0; itself 0 until the first write.
  private long startMillis;
  private boolean zeroRequired;

  /**
   * Overrides {@code zero_injection: off}, where the series has just had values of another kind.
   */
  public final void requireZero() {
    zeroRequired = true;
  }

  /** Gives the total the layout of what is due, not yet its counts. False if nothing is due. */
  abstract boolean prepare(Closing window, long throughMillis);

  abstract void absorb(long throughMillis);

  abstract void write(Closing window, long timeMillis, Exemplars exemplars);

  abstract void saveTotal(ByteWriter out);

  abstract void loadTotal(ByteReader in);

  @Override
  public final void close(Closing window) {
    long end = window.endMillis();
    if (startMillis == JOINING) {
      join(window, window.previousMillis());
    }
    boolean due = prepare(window, end);
    if (startMillis == 0) {
      if (!due) {
        return;
      }
      long early = Math.max(window.previousMillis(), end - window.recipe().intervalMillis()) + 1;
      ZeroInjection injection = window.recipe().zeroInjection();
      if (injection == ZeroInjection.OFF && !zeroRequired) {
        startMillis = early;
      } else if (injection != ZeroInjection.DELAYED && early < end) {
        writeZero(window, early);
      } else {
        writeZero(window, end);
        return;
      }
    }
    writeTotal(window, end, end);
  }

  @Override
  final void writeRemainder(Closing window, long afterMillis) {
    if (startMillis == JOINING) {
      join(window, afterMillis + 1);
    }
    if (prepare(window, Long.MAX_VALUE)) {
      if (startMillis == 0) {
        writeZero(window, afterMillis + 1);
      }
      writeTotal(window, Long.MAX_VALUE, afterMillis + 2);
    }
  }

  @Override
  final void saveState(ByteWriter out) {
    out.putLong(startMillis);
    out.putBoolean(zeroRequired);
    saveTotal(out);
  }

  @Override
  final void loadState(ByteReader in) {
    startMillis = in.getLong();
    zeroRequired = in.getBoolean();
    loadTotal(in);
  }

  final long startMillis() {
    return startMillis;
  }

  /** Whether it has been written, or is to be with its next window, zero or not. */
  final boolean hasBegun() {
    return startMillis != 0;
  }

  /**
   * Begins with a sample in the window before the next, in place of a zero; see {@link
   * ClassicHistogram}.
   */
  final void beginAsJoining() {
    startMillis = JOINING;
  }

  final void rewindStart(long closedMillis) {
    startMillis = Math.min(startMillis, closedMillis);
  }

  private void join(Closing window, long timeMillis) {
    startMillis = timeMillis;
    // A zero is required where its series has just ended, and then that time may be taken.
    if (!zeroRequired && window.recipe().zeroInjection() != ZeroInjection.OFF) {
      write(window, timeMillis, Exemplars.NONE);
      becomeVisible();
    }
  }

  private void writeZero(Closing window, long timeMillis) {
    startMillis = timeMillis;
    write(window, timeMillis, Exemplars.NONE);
    becomeVisible();
  }

  private void writeTotal(Closing window, long throughMillis, long timeMillis) {
    absorb(throughMillis);
    write(window, timeMillis, exemplars());
    becomeVisible();
  }
}
