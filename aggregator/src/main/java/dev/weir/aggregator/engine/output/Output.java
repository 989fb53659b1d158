package dev.weir.aggregator.engine.output;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Ints;
import dev.weir.aggregator.engine.internal.LabelPool;
import dev.weir.aggregator.engine.internal.LabelSource;
import dev.weir.aggregator.engine.internal.Outage;
import dev.weir.aggregator.engine.internal.SharedLabels;
import dev.weir.aggregator.engine.limit.Account;
import dev.weir.aggregator.engine.limit.Standing;
import dev.weir.aggregator.engine.rollup.Closing;
import dev.weir.aggregator.engine.rollup.Plan;
import dev.weir.aggregator.engine.rollup.Rollup;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.labels.Labels;
import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One tenant, name and set of labels. It is live from a first sample to its stale marker, and stays
 * on after that for as long as rows name it or it could repeat a timestamp.
 *
 * <p>Whatever happens to its plan, it writes only after {@link #closedMillis}, which never falls
 * below a timestamp that it has written. {@link Lifecycle} sees to that.
 *
 * <p>There may be millions, so what only some need is in a {@link Kinship} or a {@link Succession}.
 */
public final class Output implements LabelSource {
  /** How many overdue windows are written; older ones are folded into the first of these. */
  public static final int MAX_CATCH_UP = 30;

  /** From {@link #rank}: it has not been given to a pool. */
  public static final int NO_RANK = -1;

  private static final Standing[] STANDINGS = Standing.values();

  // OutputTable's.
  int number;
  int nextByIdentity;
  @Nullable Kinship kinship;

  // Lifecycle's.
  boolean live;
  @Nullable Rollup rollup;
  @Nullable Succession succession;
  long closedMillis;
  long activeMillis;
  int bornSeconds;

  private final long identity;
  private final char slot;
  private final Account account;
  private SharedLabels labels;
  private Metric metric;
  private Plan plan;
  private byte standing = (byte) Standing.FREE.ordinal();
  private int chargedBytes;
  // What pools have made of it, which is not saved.
  private short rank = NO_RANK;
  private boolean shed;
  private boolean inStore;

  public Output(long identity, int slot, byte[] labels, Metric metric, Plan plan, Account account) {
    this.identity = identity;
    this.account = account;
    this.slot = (char) slot;
    this.labels = SharedLabels.whole(labels);
    this.metric = metric;
    this.plan = plan;
  }

  /** Its place in its table, which {@link OutputTable#retain} changes. */
  public int number() {
    return number;
  }

  public long identity() {
    return identity;
  }

  public Account account() {
    return account;
  }

  /**
   * Whether it stands in for all of its metric's series in its slot that are past a limit. Their
   * rows need an output to name, and one each would cost the memory that the limit is to save. It
   * has no labels, and is never live.
   */
  public boolean isStandIn() {
    return labelsLength() == 0;
  }

  /**
   * Its {@code le} as a number, if it is a bucket that arrives as a series of its own; else NaN.
   */
  public double bound() {
    return kinship == null ? Double.NaN : kinship.bound;
  }

  /** Equal for the series of one histogram. */
  public int kinHash() {
    return kinship == null ? 0 : kinship.hash;
  }

  public int slot() {
    return slot;
  }

  /** Encoded. They are put together for each call, which {@link #writeLabels} avoids. */
  public byte[] labels() {
    return labels.toArray(metric.nameLabel());
  }

  @Override
  public void writeLabels(ByteWriter out) {
    labels.write(metric.nameLabel(), out);
  }

  /** Trades its own copy of its labels for the pool's, until {@link #unshareLabels}. */
  public void shareLabels(LabelPool pool) {
    labels = pool.take(metric.tenant(), labels(), metric.nameLabel());
    account.share(labels.isShared() ? labels.heapBytes() : 0);
  }

  public void unshareLabels(LabelPool pool) {
    account.share(labels.isShared() ? -labels.heapBytes() : 0);
    pool.giveBack(labels);
  }

  public Metric metric() {
    return metric;
  }

  public Plan plan() {
    return plan;
  }

  public boolean isLive() {
    return live;
  }

  /** Whether it is live, or has a {@link #rollup} that outlived its stale marker. */
  public boolean hasState() {
    return rollup != null;
  }

  /** The state of a live output. */
  public Rollup rollup() {
    return requireNonNull(rollup);
  }

  public int inputSeries() {
    return rollup == null ? 0 : rollup.inputSeries();
  }

  public long activeMillis() {
    return activeMillis;
  }

  /** Brings its account up to date, after any change. */
  public void settleAccount() {
    int bytes = Ints.saturatedCast(Footprint.of(this));
    account.charge((long) bytes - chargedBytes);
    chargedBytes = bytes;
    if (!live) {
      stand(Standing.FREE);
    }
  }

  /** About how much its open windows take beyond what its account allows for. */
  public long backlogBytes() {
    return Footprint.ofBacklog(this);
  }

  /** Takes it off its account, for good. */
  public void closeAccount() {
    account.charge(-chargedBytes);
    stand(Standing.FREE);
  }

  public void stand(Standing newStanding) {
    account.count(standing(), -1);
    standing = (byte) newStanding.ordinal();
    account.count(newStanding, 1);
  }

  /** When it last became live, by its windows. An overflow series counts as the oldest of all. */
  public long bornSeconds() {
    return standing() == Standing.OVERFLOW ? 0 : Integer.toUnsignedLong(bornSeconds);
  }

  /** How many series a live output writes. */
  public int series() {
    return rollup().series();
  }

  public double samplesPerSecond() {
    return 1000.0 * series() / rollup().spacingMillis(plan);
  }

  /** Its pool and priority, as one number. */
  public int rank() {
    return rank;
  }

  public void rank(int newRank) {
    rank = (short) newRank;
  }

  public void leavePool() {
    rank = NO_RANK;
    shed = false;
  }

  public boolean isShed() {
    return shed;
  }

  public void shed(boolean isShed) {
    shed = isShed;
  }

  /** Whether this process has written it, and has not ended it by shedding. */
  public boolean isInStore() {
    return inStore;
  }

  public void inStore(boolean isInStore) {
    inStore = isInStore;
  }

  public long closedMillis() {
    return closedMillis;
  }

  /** Whether a sample under this plan can be added as things stand. */
  public boolean accepts(Plan offered) {
    return live && plan.meansTheSameAs(offered) && !offered.isNewerThan(plan);
  }

  /** Changes the settings, and keeps the state. */
  public void replan(Plan newPlan, Metric newMetric) {
    plan = newPlan;
    // Its name is the metric's, and must not change even if two hashes collide.
    if (!labels.hasGap() || Arrays.equals(metric.nameLabel(), newMetric.nameLabel())) {
      metric = newMetric;
    }
  }

  /**
   * Makes the output live under a plan, in place of whatever it was.
   *
   * @param floorMillis the newest timestamp that others may have given its series
   */
  public void begin(Plan newPlan, Metric newMetric, long floorMillis, long nowMillis) {
    Lifecycle.begin(this, newPlan, newMetric, floorMillis, nowMillis);
  }

  /** The window that a sample of this window goes to: its own, or else the oldest that is open. */
  public long openWindow(long windowMillis) {
    return windowMillis > closedMillis ? windowMillis : plan.endAfter(closedMillis);
  }

  /** Notes that this window got a sample. */
  public void markActive(long windowMillis) {
    if (windowMillis > activeMillis) {
      activeMillis = windowMillis;
    }
  }

  /** When its oldest open window is to close. */
  public long dueMillis() {
    return live ? plan.endAfter(closedMillis) + plan.recipe().flushDelayMillis() : Long.MAX_VALUE;
  }

  /** Follows a clock that has been put back. Timestamps after that time may be written again. */
  public void rewind(long nowMillis) {
    Lifecycle.rewind(this, nowMillis);
  }

  /** Closes the windows that are due, oldest first. */
  public void close(long nowMillis, long staleAfterMillis, Closing window) {
    close(nowMillis, staleAfterMillis, window, Outage.NONE);
  }

  /** As above, but the windows that were missed and got nothing are left unwritten. */
  public void close(long nowMillis, long staleAfterMillis, Closing window, Outage outage) {
    Lifecycle.close(this, nowMillis, staleAfterMillis, window, outage);
  }

  /** Whether nothing but rows could still need this output. */
  public boolean isSpent(long nowMillis, long staleAfterMillis, long forgetAfterMillis) {
    return !live
        && nowMillis - Math.max(closedMillis, activeMillis)
            >= (rollup == null ? staleAfterMillis : forgetAfterMillis);
  }

  /** Writes all but the metric and the plan, which many outputs share. */
  public void save(ByteWriter out) {
    OutputFormat.save(this, out, true, false);
  }

  /**
   * The same in a form that the first release cannot read. It has that number among those saved.
   */
  public void saveCompactly(int savedAs, ByteWriter out) {
    int like = labels.earlierUser(savedAs + 1);
    out.putVarint(like);
    OutputFormat.save(this, out, like == 0, true);
  }

  /** Loads an output that was saved without labels, since it has this one's but for its name. */
  public Output loadLike(ByteReader in, Metric itsMetric, Plan itsPlan, Account itsAccount) {
    byte[] itsLabels = labels.toArray(itsMetric.nameLabel());
    return OutputFormat.load(in, itsLabels, itsMetric, itsPlan, itsAccount);
  }

  public static Output load(ByteReader in, Metric metric, Plan plan, Account account) {
    return OutputFormat.load(in, null, metric, plan, account);
  }

  /** The series as PromQL writes it, for messages. */
  @Override
  public String toString() {
    Labels decoded = new Labels();
    decoded.putEncoded(labels(), 0, labelsLength());
    return decoded.toString();
  }

  int labelsLength() {
    return labels.length(metric.nameLabel());
  }

  /** What its labels would take if no other output had them. */
  int labelsHeapBytes() {
    return labels.heapBytes();
  }

  boolean hasLabels(ByteWriter encoded) {
    return Arrays.equals(labels(), 0, labelsLength(), encoded.array(), 0, encoded.size());
  }

  Standing standing() {
    return STANDINGS[standing];
  }

  Succession succession() {
    if (succession == null) {
      succession = new Succession();
    }
    return succession;
  }

  /** See {@link Succession#formerKindMillis}. */
  long formerKindMillis() {
    return succession == null ? 0 : succession.formerKindMillis;
  }

  /** Whether it has written, or has yet to write, under such a plan. */
  boolean hasPlan(Predicate<Plan> test) {
    return test.test(plan) || (succession != null && succession.hasPlan(test));
  }

  /** The newest timestamp that it has used, or has a sample waiting for. */
  long reservedMillis() {
    return Math.max(closedMillis, rollup().reservedMillis());
  }
}
