package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.history.RowTable;
import dev.weir.aggregator.engine.history.Senders;
import dev.weir.aggregator.engine.output.Output;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.frame.FirstSample;
import dev.weir.common.hash.Hashes;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Finds or makes the row of a cumulative point, and says what the point adds. It moves the row's
 * time on; the value is the caller's.
 */
final class CounterDeltas {
  /** Enough for the workers of a forking server. Beyond it, the row with the oldest point goes. */
  static final int MAX_ROWS_PER_SERIES = 128;

  private static final int NO_START = 0;
  private static final int NONE = RowTable.NONE;

  /** What a point adds. */
  enum Verdict {
    /** A retry, overtaken or dropped. There is no row to update. */
    NOTHING,
    /** The difference from the row's value, or its whole value if that fell. */
    DIFFERENCE,
    WHOLE,
    BASELINE
  }

  /** What a row's value is. Rows of different contents never meet, even on one output. */
  enum Content {
    NUMBER(0),
    CLASSIC(1),
    EXPONENTIAL(2),
    WINDOWS(3),
    GAUGE_POINT(4),
    SUMMARY(5),
    REPLICAS(6),
    PARTS(7),
    LOOSE_PARTS(8);

    private final int salt;

    Content(int salt) {
      this.salt = salt;
    }

    /** The key of the rows of an input series, for one output. */
    long key(long series, long output) {
      return Hashes.combine(series, output + salt);
    }
  }

  private final Sample sample;
  private final EngineState state;
  private final OutputResolver resolver;
  private final ColdRows cold;
  private int row;
  private long previousNanos;
  private IntToDoubleFunction sizeOfRow = unused -> 0;
  // What survey() found among the rows of a series.
  private int own;
  private int startless;
  private int oldest;
  private int forgotten;
  private int remembered;
  private boolean startsAnother;

  CounterDeltas(Sample sample, OutputResolver resolver) {
    this.sample = sample;
    this.state = sample.state;
    this.resolver = resolver;
    this.cold = new ColdRows(state);
  }

  /** The row of the last point judged. */
  int row() {
    return row;
  }

  /** The time that the row had before the last point, if that adds a difference. */
  long previousNanos() {
    return previousNanos;
  }

  /** Judges the sample, whose size is its value or a histogram's count. */
  Verdict judge(Content content, double size, IntToDoubleFunction sizes) {
    sizeOfRow = sizes;
    RowTable rows = sample.shard.rows;
    long key = key(content);
    int start = startHash(startsAhead() ? sample.reader.startNanos() : sample.startNanos());
    row = rows.find(key, start);
    if (row != NONE && isRecent(rows.seenMillis(row))) {
      return advance(rows, Verdict.DIFFERENCE, size);
    }
    return judgeWithoutRecentRow(rows, key, start, size);
  }

  /**
   * The one row, whatever its start, of a sample that has a live output; NONE if it was dropped.
   */
  int soleRow(long key) {
    RowTable rows = sample.shard.rows;
    int sole = rows.find(key, NO_START);
    Output output = sole == NONE ? recall(key) : sample.shard.outputOf(sole);
    if (output == null) {
      return NONE;
    }
    if (sole == NONE) {
      sole = rows.first(key);
      sole = sole == NONE ? sample.shard.addRow(key, NO_START, output) : sole;
    }
    rows.see(sole, sample.nowSeconds);
    return resolver.admitRow(sole) ? sole : NONE;
  }

  /**
   * The one row with this key, which holds what several series have in common and names any output
   * of theirs. NONE if there is no room for it.
   */
  int sharedRow(long key, Output output) {
    RowTable rows = sample.shard.rows;
    int shared = rows.first(key);
    if (shared == NONE) {
      if (!sample.fitsAnotherSeries(output.account())) {
        return NONE;
      }
      cold.restore(key, output, sample.shard, sample.nowMillis);
      shared = rows.first(key);
      shared = shared == NONE ? sample.shard.addRow(key, NO_START, output) : shared;
    }
    if (sample.nowMillis - rows.seenMillis(shared) > state.forgetAfterMillis) {
      sample.shard.setPoint(shared, Bytes.EMPTY, 0, 0);
    }
    rows.see(shared, sample.nowSeconds);
    return shared;
  }

  /** Whether the start was read from a clock that has been put back since. */
  private boolean startsAhead() {
    return sample.reader.startNanos() > sample.reader.timeNanos()
        && state.arithmetic >= Engine.ARITHMETIC;
  }

  private SenderClocks.Order order(Verdict verdict, double size) {
    boolean later = sample.reader.timeNanos() > previousNanos;
    if ((later && !sample.isFromTheFuture())
        || verdict != Verdict.DIFFERENCE
        || state.arithmetic < Engine.ARITHMETIC) {
      return later ? SenderClocks.Order.LATER : SenderClocks.Order.EARLIER;
    }
    return SenderClocks.order(sample, row, size, sizeOfRow.applyAsDouble(row));
  }

  private Verdict advance(RowTable rows, Verdict verdict, double size) {
    previousNanos = rows.timeNanos(row);
    SenderClocks.Order order = order(verdict, size);
    if (order == SenderClocks.Order.DOUBTFUL) {
      return Verdict.NOTHING;
    }
    if (order == SenderClocks.Order.EARLIER) {
      // A sender that only repeats itself is still there, but an outdated row must stay so.
      if (verdict == Verdict.DIFFERENCE) {
        rows.see(row, sample.nowSeconds);
      }
      return Verdict.NOTHING;
    }
    if (!resolver.admitRow(row)) {
      return Verdict.NOTHING;
    }
    if (order == SenderClocks.Order.LATER) {
      rows.setTimeNanos(row, sample.reader.timeNanos());
    }
    rows.see(row, sample.nowSeconds);
    return verdict;
  }

  private Verdict judgeWithoutRecentRow(RowTable rows, long key, int start, double size) {
    int first = rows.first(key);
    Output output = first == NONE ? recall(key) : sample.shard.outputOf(first);
    if (output == null) {
      return Verdict.NOTHING;
    }
    survey(rows, key, start);
    if (own == NONE && start != NO_START && startsAhead() && !isCredibleStart()) {
      return judgeWithoutRecentRow(rows, key, NO_START, size);
    }
    boolean continues = startless != NONE && rows.timeNanos(startless) == sample.startNanos();
    if (own != NONE || continues) {
      row = own != NONE ? own : startless;
      boolean outdated = isOutdated(rows.seenMillis(row));
      Verdict verdict = advance(rows, outdated ? Verdict.BASELINE : Verdict.DIFFERENCE, size);
      if (verdict != Verdict.NOTHING && own == NONE) {
        takeStart(rows, start);
      }
      return verdict;
    }
    // The point that gave a run its unknown start, resent after the run went on.
    if (start == NO_START && startsAnother) {
      return Verdict.NOTHING;
    }
    boolean needsRoom = first != NONE && forgotten == NONE && remembered < MAX_ROWS_PER_SERIES;
    if (needsRoom && !sample.hasRoomForSeries(output.account())) {
      return Verdict.NOTHING;
    }
    output = resolver.admittedForRow(output);
    return output == null ? Verdict.NOTHING : begin(rows, key, start, output, size);
  }

  /** Some senders' starts run a little ahead of every point, and name no run. */
  private boolean isCredibleStart() {
    long aheadMillis =
        (sample.reader.startNanos() - sample.reader.timeNanos()) / Sample.NANOS_PER_MILLI;
    return aheadMillis > SenderClocks.TOLERANCE_MILLIS / 2 && startless == NONE && remembered < 2;
  }

  private Verdict begin(RowTable rows, long key, int start, Output output, double size) {
    boolean whole = isNew(output.plan().recipe().firstSample(), size);
    if (remembered >= MAX_ROWS_PER_SERIES) {
      // A run that began before the oldest point held may be one whose row had to go.
      whole &= sample.startNanos() >= rows.timeNanos(oldest);
      if (sample.reader.timeNanos() <= rows.timeNanos(oldest)) {
        return Verdict.NOTHING;
      }
    }
    row = forgotten != NONE ? forgotten : remembered >= MAX_ROWS_PER_SERIES ? oldest : NONE;
    if (row == NONE) {
      row = sample.shard.addRow(key, start, output);
    }
    rows.setOutput(row, output.number());
    rows.setStart(row, start);
    rows.setTimeNanos(row, sample.reader.timeNanos());
    rows.see(row, sample.nowSeconds);
    return whole ? Verdict.WHOLE : Verdict.BASELINE;
  }

  /** Renames the startless row. No two rows of a series may have one start, forgotten or not. */
  private void takeStart(RowTable rows, int start) {
    if (forgotten != NONE && rows.start(forgotten) == start) {
      rows.setStart(forgotten, NO_START);
    }
    rows.setStart(row, start);
  }

  /** The output of a series with no row in memory, whose cold rows are brought back. */
  private @Nullable Output recall(long key) {
    Output output = resolver.findOrAdd();
    if (output == null || !sample.hasRoomForSeries(output.account())) {
      return null;
    }
    cold.restore(key, output, sample.shard, sample.nowMillis);
    return output;
  }

  private void survey(RowTable rows, long key, int start) {
    own = NONE;
    startless = NONE;
    oldest = NONE;
    forgotten = NONE;
    remembered = 0;
    startsAnother = false;
    int timeAsStart = startHash(sample.reader.timeNanos());
    for (int at = rows.first(key); at != NONE; at = rows.next(at)) {
      if (sample.nowMillis - rows.seenMillis(at) > state.forgetAfterMillis) {
        forgotten = forgotten == NONE || rows.start(at) == start ? at : forgotten;
        continue;
      }
      remembered++;
      own = rows.start(at) == start ? at : own;
      startless = rows.start(at) == NO_START ? at : startless;
      startsAnother |= rows.start(at) == timeAsStart;
      oldest = oldest == NONE || isOlder(rows, at, oldest) ? at : oldest;
    }
  }

  private static boolean isOlder(RowTable rows, int one, int other) {
    int order = Long.compare(rows.timeNanos(one), rows.timeNanos(other));
    return order < 0 || (order == 0 && rows.start(one) < rows.start(other));
  }

  private boolean isNew(FirstSample firstSample, double size) {
    // After a takeover, a series without a row may be one that the former owner had a row for.
    long fenceMillis = state.history.fenceMillis(sample.slot);
    boolean doubt = fenceMillis != 0 && sample.nowMillis - fenceMillis < state.forgetAfterMillis;
    return switch (doubt && firstSample == FirstSample.COUNT ? FirstSample.AUTO : firstSample) {
      case COUNT -> true;
      case BASELINE -> false;
      case AUTO ->
          isYoung() || (remembered == 0 && size <= state.options.firstSampleMax() && isFollowed());
    };
  }

  private boolean isYoung() {
    long startNanos = sample.startNanos();
    long ageMillis = (sample.reader.timeNanos() - startNanos - 1) / Sample.NANOS_PER_MILLI;
    return startNanos != 0
        && ageMillis < state.staleAfterMillis
        && (startNanos - 1) / Sample.NANOS_PER_MILLI >= watchedSinceMillis();
  }

  private boolean isFollowed() {
    long sinceMillis = Math.max(watchedSinceMillis(), sample.refusedMillis());
    // A series that was passed has no row, however long it has been counting.
    return !sample.displaced
        && sample.senderStartMillis != Senders.NOT_FOLLOWED
        && (sample.senderStartMillis > sinceMillis
            || sample.heardMillis - sinceMillis >= state.staleAfterMillis);
  }

  /** Since when every point of this series would have come here. */
  private long watchedSinceMillis() {
    return Math.max(state.history.began.get(sample.slot), sample.recipe().sinceMillis());
  }

  private boolean isRecent(long seenMillis) {
    return Math.max(sample.nowMillis, sample.recipe().sinceMillis()) - seenMillis
        <= state.staleAfterMillis;
  }

  /** Whether points since the row's may have been counted elsewhere, or left out on purpose. */
  private boolean isOutdated(long seenMillis) {
    return !isRecent(seenMillis)
        && (sample.displaced
            || seenMillis < state.history.began.get(sample.slot)
            || sample.recipe().sinceMillis() - seenMillis > state.staleAfterMillis);
  }

  private long key(Content content) {
    return content.key(sample.reader.series(), sample.reader.identity());
  }

  private static int startHash(long startNanos) {
    int hash = (int) (Hashes.mix(startNanos) >>> 32);
    return hash == NO_START && startNanos != 0 ? 1 : hash;
  }
}
