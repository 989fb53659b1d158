package dev.weir.aggregator.engine;

import static java.util.Objects.requireNonNull;

import dev.weir.aggregator.engine.history.Senders;
import dev.weir.aggregator.engine.limit.Account;
import dev.weir.aggregator.engine.output.Output;
import dev.weir.aggregator.engine.rollup.Plan;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.FamilyView;
import dev.weir.common.frame.Op;
import dev.weir.common.frame.Recipe;
import dev.weir.common.frame.SampleType;
import dev.weir.common.frame.ShareReader;
import dev.weir.common.frame.internal.FamilyTraits;
import dev.weir.common.frame.internal.HistogramPart;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import org.jspecify.annotations.Nullable;

/** The sample being folded, with all that surrounds it. One for each folding thread, reused. */
final class Sample {
  static final long NANOS_PER_MILLI = 1_000_000;

  final EngineState state;
  final ShareReader reader = new ShareReader();

  /** Of the current family. */
  final FamilyTraits traits = new FamilyTraits();

  // Of the share.
  long nowMillis;
  long nowSeconds;
  long heardMillis;

  /** False while shards fold side by side; see {@link Turn}. */
  boolean alone;

  /** What {@link Senders#hear} said of the sender. */
  long senderStartMillis;

  // Of the sample.
  int op;
  int slot;
  Shard shard;

  /** Whether the last {@link #window} was not the sample's own. */
  boolean late;

  /** Whether the sample got no output because that would be past a limit. */
  boolean overflows;

  /** The output that took the sample, for its exemplars. */
  @Nullable Output taker;

  /** Whether it is of a passed series, and rolled up only because that is past a limit. */
  boolean displaced;

  private final Turn.Stop stop = new Turn.Stop();
  private @Nullable Plan plan;
  // Most samples share their time and interval with the one before, and division is slow.
  private long windowOfNanos;
  private long windowOfInterval;
  private long windowMillis;

  Sample(EngineState state) {
    this.state = state;
    this.shard = state.shards[0];
  }

  void beginShare(byte[] bytes, int offset, long now) {
    reader.wrap(bytes, offset);
    nowMillis = now;
    nowSeconds = now / 1000;
    heardMillis = Math.min(reader.sentMillis(), now);
    senderStartMillis = Senders.NOT_FOLLOWED;
    windowOfInterval = 0;
    taker = null;
  }

  Plan plan() {
    return requireNonNull(plan);
  }

  Recipe recipe() {
    return plan().recipe();
  }

  void plan(Plan familyPlan) {
    plan = familyPlan;
  }

  /** Whether this is a stale marker, in either of its forms. */
  boolean isStale() {
    return op == Op.STALE
        || (op == Op.NUMBER
            && Double.doubleToRawLongBits(reader.value()) == SeriesWriter.STALE_BITS);
  }

  boolean isNumber() {
    return op == Op.NUMBER || op == Op.WEIGHTED;
  }

  /** The start time, or 0 where it is absent or says nothing. */
  long startNanos() {
    long start = reader.startNanos();
    return start > 0 && start < reader.timeNanos() ? start : 0;
  }

  /** As of when the router had it, which for a hint may be long ago. */
  boolean isFromTheFuture() {
    return reader.timeNanos() > heardMillis * NANOS_PER_MILLI;
  }

  /** Whether it is a series of a classic histogram or summary, to be added up with the others. */
  boolean isHistogramPart() {
    return traits.part != HistogramPart.NONE
        && recipe().type() == SampleType.CUMULATIVE_COUNTER
        && plan().addsIncrements();
  }

  /** The hash of the input series, which is the same for all its replicas. */
  long inputSeries() {
    if (traits.replica == 0) {
      return reader.series();
    }
    return traits.part == HistogramPart.NONE
        ? reader.series() - traits.replica
        : reader.seriesBase() - traits.replica + reader.identity();
  }

  /** Whether it is older than {@code max_lateness}. */
  boolean isTooLate() {
    return traits.maxLatenessMillis != 0
        && nowMillis - reader.timeNanos() / NANOS_PER_MILLI > traits.maxLatenessMillis;
  }

  /** Counts the sample as dropped if it {@link #isTooLate}, and returns whether it is. */
  boolean dropIfTooLate() {
    boolean tooLate = isTooLate();
    if (tooLate) {
      drop(DropReason.TOO_LATE, "it adds nothing");
    }
    return tooLate;
  }

  /** The open window of that output in which the sample belongs. */
  long window(Output output) {
    long own = ownWindow(output.plan());
    long open = output.openWindow(own);
    late = open != own;
    return open;
  }

  /** The window of the sample's time, or of now if that is earlier. */
  long ownWindow(Plan settings) {
    if (reader.timeNanos() != windowOfNanos || settings.intervalMillis() != windowOfInterval) {
      windowOfNanos = reader.timeNanos();
      windowOfInterval = settings.intervalMillis();
      long millisBefore = Math.floorDiv(windowOfNanos - 1, NANOS_PER_MILLI);
      windowMillis = settings.endAfter(Math.min(millisBefore, nowMillis - 1));
    }
    return windowMillis;
  }

  /** Notes that the output took the sample into that window. */
  void takenBy(Output output, long window) {
    output.markActive(window);
    shard.lateSamples += late ? 1 : 0;
    taker = output;
  }

  /** Gives the sample to the output, and returns the window for it. */
  long enter(Output output) {
    long window = window(output);
    takenBy(output, window);
    return window;
  }

  /** Comes before anything that depends on other shards' outputs, or goes to the outbox. */
  void requireAlone() {
    if (!alone) {
      throw stop;
    }
  }

  /**
   * Whether another input series fits. If not, the sample is counted as dropped. Shards fold side
   * by side only while memory is far from full.
   */
  boolean hasRoomForSeries(Account account) {
    return fitsAnotherSeries(account) || refuse();
  }

  /** As {@link #hasRoomForSeries}, where the sample is of use either way. */
  boolean fitsAnotherSeries(Account account) {
    return !alone || (state.roomForSeries() > 0 && state.accounts.hasMemory(account));
  }

  boolean hasRoomForOutput() {
    return state.roomForOutputs() > 0 || refuse();
  }

  /** Whether the output may take more memory than it has. */
  boolean mayGrow(Output output) {
    return !alone || state.accounts.hasMemoryToGrow(output.account());
  }

  /** When the sample's tenant last had a series refused. */
  long refusedMillis() {
    return state.history.refused.isEmpty() ? 0 : state.history.refused.get(tenantHash());
  }

  void drop(DropReason reason, String why) {
    drop(reason, 1, why);
  }

  void drop(DropReason reason, long count, String why) {
    if (state.drops.count(reason, count)) {
      Labels labels = new Labels();
      reader.outputLabels(labels);
      state.drops.example(reason, labels + ": " + why);
    }
  }

  private long tenantHash() {
    FamilyView family = reader.family();
    return Hashes.of(
        reader.bytes(),
        family.offset(FamilyView.Field.TENANT),
        family.length(FamilyView.Field.TENANT));
  }

  private boolean refuse() {
    state.history.refused.raise(tenantHash(), nowMillis);
    drop(DropReason.INPUT_SERIES_LIMIT, "no room for another series");
    return false;
  }
}
