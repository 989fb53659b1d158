package dev.weir.router.usage;

import dev.weir.common.hash.Hashes;
import org.jspecify.annotations.Nullable;

/**
 * The input series that one sender gives one flow in a row. A sender mostly repeats them, and a run
 * that has been counted in this period is left out for the price of one lookup. For one thread.
 */
public final class SeriesRun {
  private static final int MAX_SERIES = 512;
  // A lookup costs about as much as counting this many.
  private static final int MIN_SERIES = 4;

  private final Journal journal;
  private final RecentKeys counted = new RecentKeys();
  private final long[] hashes = new long[MAX_SERIES];
  private @Nullable FlowTally flow;
  private long key;
  private long sender;
  private long sum;
  private int size;

  public SeriesRun(Journal journal) {
    this.journal = journal;
  }

  /**
   * Adds a series, after ending the run before if it is not of that.
   *
   * @param flowKey names the flow and the period
   */
  public void add(FlowTally of, long flowKey, long senderSerial, long seriesHash) {
    if (size == 0 || size == MAX_SERIES || flowKey != key || senderSerial != sender || !isOf(of)) {
      end();
      flow = of;
      key = flowKey;
      sender = senderSerial;
    }
    hashes[size++] = seriesHash;
    sum += Hashes.mix(seriesHash);
  }

  /** Gives the journal the run's series, unless it has had them. */
  public void end() {
    if (flow != null && (size < MIN_SERIES || counted.add(Hashes.combine(key, sum)))) {
      for (int i = 0; i < size; i++) {
        journal.input(flow, hashes[i]);
      }
    }
    abandon();
  }

  public void abandon() {
    flow = null;
    size = 0;
    sum = 0;
  }

  @SuppressWarnings("ReferenceEquality") // A tally has no equality but its identity.
  private boolean isOf(FlowTally other) {
    return flow == other;
  }
}
