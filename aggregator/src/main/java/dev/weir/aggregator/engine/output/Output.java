package dev.weir.aggregator.engine.output;

import static java.util.Objects.requireNonNull;

import dev.weir.aggregator.engine.internal.Outage;
import dev.weir.aggregator.engine.limit.Account;
import dev.weir.aggregator.engine.limit.Standing;
import dev.weir.aggregator.engine.rollup.Closing;
import dev.weir.aggregator.engine.rollup.Plan;
import dev.weir.aggregator.engine.rollup.Rollup;
import dev.weir.aggregator.engine.rollup.Total;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.Recipe;
import dev.weir.common.frame.ZeroInjection;
import dev.weir.common.labels.Labels;
import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One tenant, name and set of labels. It is live from a first sample to its stale marker, and stays
 * on after that for as long as rows name it or it could repeat a timestamp.
 *
 * <p>Whatever happens to its plan, it writes only after {@link #closedMillis}, which never falls
 * below a timestamp that it has written.
 */
public final class Output {
  /** How many overdue windows are written; older ones are folded into the first of these. */
  public static final int MAX_CATCH_UP = 30;

  /** From {@link #rank}: it has not been given to a pool. */
  public static final int NO_RANK = -1;

  final long identity;
  final byte[] labels;
  // The links of OutputTable's indexes.
  int nextByIdentity;
  int nextOfKin;
  int number;
  int kinHash;
  // Of a bucket, its le and, once asked for, all the buckets of its histogram.
  double bound = Double.NaN;
  Output @Nullable [] buckets;

  private final char slot;
  private final Account account;
  private Metric metric;
  private Plan plan;
  private boolean live;
  private @Nullable Rollup rollup;
  // What was here under other rules, and has yet to write its end.
  private @Nullable Output replaced;
  private long closedMillis;
  private long activeMillis;
  private long formerKindMillis;
  private int bornSeconds;
  private Standing standing = Standing.FREE;
  private long chargedBytes;
  // What pools have made of it, which is not saved.
  private short rank = NO_RANK;
  private boolean shed;
  private boolean inStore;

  public Output(long identity, int slot, byte[] labels, Metric metric, Plan plan, Account account) {
    this.identity = identity;
    this.account = account;
    this.slot = (char) slot;
    this.labels = labels;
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
    return labels.length == 0;
  }

  /**
   * Its {@code le} as a number, if it is a bucket that arrives as a series of its own; else NaN.
   */
  public double bound() {
    return bound;
  }

  /** Equal for the series of one histogram. */
  public int kinHash() {
    return kinHash;
  }

  public int slot() {
    return slot;
  }

  public byte[] labels() {
    return labels;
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
    long bytes = Footprint.of(this);
    account.charge(bytes - chargedBytes);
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
    account.count(standing, -1);
    standing = newStanding;
    account.count(standing, 1);
  }

  /** When it last became live, by its windows. An overflow series counts as the oldest of all. */
  public long bornSeconds() {
    return standing == Standing.OVERFLOW ? 0 : Integer.toUnsignedLong(bornSeconds);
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
    metric = newMetric;
  }

  /**
   * Makes the output live under a plan, in place of whatever it was.
   *
   * @param floorMillis the newest timestamp that others may have given its series
   */
  public void begin(Plan newPlan, Metric newMetric, long floorMillis, long nowMillis) {
    boolean replacing = live;
    if (replacing) {
      replaced = copy();
      closedMillis = reservedMillis() + Rollup.FINISH_MILLIS;
    }
    if (!plan.meansTheSameAs(newPlan)) {
      formerKindMillis = closedMillis;
    }
    closedMillis = Math.max(closedMillis, floorMillis);
    if (rollup == null || !plan.meansTheSameAs(newPlan)) {
      rollup = newPlan.newRollup(closedMillis);
    }
    boolean justEnded =
        !Double.isNaN(bound)
            && newPlan.recipe().zeroInjection() != ZeroInjection.OFF
            && closedMillis >= newPlan.newestDueMillis(nowMillis);
    if ((replacing || justEnded) && rollup instanceof Total total) {
      total.requireZero();
    }
    replan(newPlan, newMetric);
    closedMillis = Math.max(closedMillis, plan.newestDueMillis(nowMillis));
    activeMillis = closedMillis;
    bornSeconds = replacing ? bornSeconds : (int) (closedMillis / 1000);
    live = true;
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
    long newest = plan.newestDueMillis(nowMillis);
    formerKindMillis = Math.min(formerKindMillis, newest);
    if (closedMillis > nowMillis || activeMillis > plan.endAfter(nowMillis)) {
      closedMillis = Math.min(closedMillis, newest);
      activeMillis = Math.min(activeMillis, plan.endAfter(nowMillis));
      if (rollup != null) {
        rollup.rewind(closedMillis, plan.endAfter(closedMillis));
      }
    }
  }

  /** Closes the windows that are due, oldest first. */
  public void close(long nowMillis, long staleAfterMillis, Closing window) {
    close(nowMillis, staleAfterMillis, window, Outage.NONE);
  }

  /** As above, but the windows that were missed and got nothing are left unwritten. */
  public void close(long nowMillis, long staleAfterMillis, Closing window, Outage outage) {
    finishReplaced(window);
    window.output(metric.info(), labels, plan);
    long intervalMillis = plan.intervalMillis();
    long newest = plan.newestDueMillis(nowMillis);
    long oldest = newest - (MAX_CATCH_UP - 1) * intervalMillis;
    long end = Math.max(plan.endAfter(closedMillis), oldest);
    long previous = closedMillis;
    for (; live && end <= newest; end += intervalMillis) {
      Rollup state = rollup();
      window.window(previous, end);
      closedMillis = end;
      if (outage.missed(end, intervalMillis) && !state.hasSamplesFor(window)) {
        continue;
      }
      previous = end;
      if (end - activeMillis < staleAfterMillis || state.hasUnwritten()) {
        state.close(window);
      } else {
        closedMillis = state.endIdle(window, end);
        live = false;
        rollup = state.outlivesMarker() ? state : null;
      }
    }
  }

  /** Whether nothing but rows could still need this output. */
  public boolean isSpent(long nowMillis, long staleAfterMillis, long forgetAfterMillis) {
    return !live
        && nowMillis - Math.max(closedMillis, activeMillis)
            >= (rollup == null ? staleAfterMillis : forgetAfterMillis);
  }

  /** Writes all but the metric and the plan, which many outputs share. */
  public void save(ByteWriter out) {
    out.putLong(identity);
    out.putU16(slot);
    out.putSized(labels);
    out.putLong(closedMillis);
    out.putLong(activeMillis);
    out.putLong(formerKindMillis);
    out.putInt(bornSeconds);
    out.putByte(standing.ordinal());
    out.putBoolean(live);
    out.putBoolean(rollup != null);
    if (rollup != null) {
      rollup.save(out);
    }
    out.putBoolean(replaced != null);
    if (replaced != null) {
      replaced.metric.save(out);
      out.putSized(replaced.plan.recipe().encode());
      replaced.save(out);
    }
  }

  public static Output load(ByteReader in, Metric metric, Plan plan, Account account) {
    Output output = new Output(in.getLong(), in.getU16(), in.getSized(), metric, plan, account);
    output.closedMillis = in.getLong();
    output.activeMillis = in.getLong();
    output.formerKindMillis = in.getLong();
    output.bornSeconds = in.getInt();
    Standing standing = in.getOneOf(Standing.values());
    output.live = in.getBoolean();
    if (in.getBoolean()) {
      output.rollup = plan.newRollup(0);
      output.rollup.load(in);
    }
    if (in.getBoolean()) {
      Metric formerMetric = Metric.load(in);
      byte[] recipe = in.getSized();
      output.replaced =
          load(in, formerMetric, new Plan(Recipe.decode(recipe, 0, recipe.length)), account);
    }
    output.stand(standing);
    return output;
  }

  /** The series as PromQL writes it, for messages. */
  @Override
  public String toString() {
    Labels decoded = new Labels();
    decoded.putEncoded(labels, 0, labels.length);
    return decoded.toString();
  }

  /** The newest timestamp from when it was of another kind, and so may have had other series. */
  long formerKindMillis() {
    return formerKindMillis;
  }

  boolean hasLabels(ByteWriter encoded) {
    return Arrays.equals(labels, 0, labels.length, encoded.array(), 0, encoded.size());
  }

  /** Whether it has written, or has yet to write, under such a plan. */
  boolean hasPlan(Predicate<Plan> test) {
    return test.test(plan) || (replaced != null && replaced.hasPlan(test));
  }

  private long reservedMillis() {
    return Math.max(closedMillis, rollup().reservedMillis());
  }

  private Output copy() {
    Output copy = new Output(identity, slot, labels, metric, plan, account);
    copy.rollup = rollup;
    copy.replaced = replaced;
    copy.closedMillis = closedMillis;
    return copy;
  }

  private void finishReplaced(Closing window) {
    Output former = replaced;
    if (former != null) {
      replaced = null;
      former.finishReplaced(window);
      window.output(former.metric.info(), labels, former.plan);
      window.window(former.closedMillis, former.closedMillis);
      former.rollup().finish(window, former.reservedMillis());
    }
  }
}
