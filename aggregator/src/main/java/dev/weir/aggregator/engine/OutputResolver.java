package dev.weir.aggregator.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.aggregator.engine.limit.Account;
import dev.weir.aggregator.engine.limit.Accounts;
import dev.weir.aggregator.engine.limit.Standing;
import dev.weir.aggregator.engine.output.Metric;
import dev.weir.aggregator.engine.output.Output;
import dev.weir.aggregator.engine.output.OutputTable;
import dev.weir.aggregator.engine.rollup.Kind;
import dev.weir.aggregator.engine.rollup.Plan;
import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.FamilyView;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Finds or makes a sample's output, and settles what happens when their plans differ. An output
 * that is not live once it has been admitted is past a limit, and its samples go to the {@link
 * Overflow}.
 */
final class OutputResolver {
  // Far more buckets than a histogram has, and few enough that a flood of le values is caught.
  private static final int MAX_SIBLINGS = 256;

  private static final byte[] LE = "le".getBytes(UTF_8);
  private static final byte[] QUANTILE = "quantile".getBytes(UTF_8);

  private final Sample sample;
  private final Labels labels = new Labels();
  private final ByteWriter encoded = new ByteWriter();
  private @Nullable Metric familyMetric;
  private @Nullable Account familyAccount;

  OutputResolver(Sample sample) {
    this.sample = sample;
  }

  void familyChanged() {
    familyMetric = null;
    familyAccount = null;
  }

  /**
   * The output, ready for a sample that needs no row. Null if the sample was dropped or, as {@link
   * Sample#overflows} then says, is past a limit.
   */
  @Nullable Output admitted() {
    Output output = sample.shard.outputs.find(sample.reader);
    if (output != null && output.accepts(sample.plan())) {
      return output;
    }
    output = output != null ? output : addOwn();
    return output != null && admit(output) && output.isLive() ? output : null;
  }

  /** As {@link #admitted}, and sends a sample that is past a limit on as it is. */
  @Nullable Output admittedOr(Overflow overflow) {
    Output output = admitted();
    if (sample.overflows) {
      overflow.unchanged(account());
    }
    return output;
  }

  /** The output if it is live and of the sample's kind. A stale marker starts nothing. */
  @Nullable Output live() {
    Output output = sample.shard.outputs.find(sample.reader);
    return output != null && output.isLive() && output.plan().meansTheSameAs(sample.plan())
        ? output
        : null;
  }

  /** The output if it is live and passed. Markers and exemplars do not say of which type. */
  @Nullable Output livePassed() {
    Output output = sample.shard.outputs.find(sample.reader);
    return output != null && output.isLive() && output.plan().kind() == Kind.PASSED ? output : null;
  }

  /** An output for the sample's row to name, live or not; null if the sample was dropped. */
  @Nullable Output findOrAdd() {
    Output output = sample.shard.outputs.find(sample.reader);
    output = output != null ? output : addOwn();
    return output == null && sample.overflows ? standIn() : output;
  }

  /** Readies a row's output for the sample. Returns false if the sample was dropped. */
  boolean admitRow(int row) {
    Output named = sample.shard.outputOf(row);
    if (named.accepts(sample.plan())) {
      return true;
    }
    Output output = admittedForRow(named);
    if (output != null) {
      sample.shard.rows.setOutput(row, output.number());
    }
    return output != null;
  }

  /**
   * Readies an output that a row names or is to. In place of a stand-in it gives the series' own
   * output, if there is room for that now. Null if the sample was dropped.
   */
  @Nullable Output admittedForRow(Output named) {
    Output output = named.isStandIn() ? findOrAdd() : named;
    return output != null && (output.isStandIn() || admit(output)) ? output : null;
  }

  /** The stand-in of the sample's metric and slot; null, and dropped, if there is no room. */
  @Nullable Output standIn() {
    Output standIn = sample.shard.outputs.findStandIn(standInIdentity(account()));
    if (standIn == null && sample.hasRoomForSeries(account())) {
      standIn =
          new Output(
              standInIdentity(account()),
              sample.slot,
              Bytes.EMPTY,
              metric(),
              sample.plan(),
              account());
      sample.shard.add(standIn);
    }
    if (standIn != null) {
      standIn.markActive(sample.nowMillis);
    }
    return standIn;
  }

  /** Whether series of this metric and slot have lately been past a limit. */
  boolean overflowedLately(Account account) {
    Output standIn = sample.shard.outputs.findStandIn(standInIdentity(account));
    return standIn != null
        && sample.nowMillis - standIn.activeMillis() < sample.state.staleAfterMillis;
  }

  /** The account of the sample's metric. */
  Account account() {
    sample.requireAlone();
    if (familyAccount == null) {
      familyAccount = sample.state.accounts.of(metric().info().tenant(), metric().info().family());
    }
    return familyAccount;
  }

  /** Readies the output for the sample. Returns false if the sample was dropped. */
  private boolean admit(Output output) {
    return output.accepts(sample.plan()) || reconcile(output);
  }

  /** Null if the sample was dropped, or {@link Sample#overflows}. */
  private @Nullable Output addOwn() {
    Account account = account();

    // A flood is turned away before anything is made for it, unless it could be a further bucket.
    if (!hasPlace(account) && !mayHaveSiblings()) {
      return turnAway();
    }
    sample.reader.outputLabels(labels);
    encoded.clear();
    labels.encode(encoded);
    long identity = sample.reader.identity();
    // Labels that a router sent in another order are still the same output.
    Output output = sample.shard.outputs.find(identity, metric(), encoded);
    if (output != null) {
      return output;
    }
    output = new Output(identity, sample.slot, encoded.toArray(), metric(), sample.plan(), account);
    Output respelt = sample.isHistogramPart() ? sample.shard.outputs.findByBound(output) : null;
    if (respelt != null) {
      return respelt;
    }
    if (standingFor(output) == null) {
      return turnAway();
    }
    if (!sample.hasRoomForOutput()) {
      return null;
    }
    sample.shard.add(output);
    return output;
  }

  private boolean mayHaveSiblings() {
    sample.reader.outputLabels(labels);
    return labels.indexOf(LE) >= 0 || labels.indexOf(QUANTILE) >= 0;
  }

  private boolean hasPlace(Account account) {
    Accounts accounts = sample.state.accounts;
    return sample.recipe().overflow()
        ? accounts.hasRoomForOverflowSeries(account)
        : !sample.displaced && accounts.hasRoomForSeries(account) && accounts.hasMemory(account);
  }

  /** What an output that is not live would count as, or null if it is past a limit. */
  private @Nullable Standing standingFor(Output output) {
    if (sample.recipe().overflow()) {
      return hasPlace(output.account()) ? Standing.OVERFLOW : null;
    }
    // A histogram that arrives as separate series is one output to the limits, and stays whole.
    int siblings =
        sample.displaced || !mayHaveSiblings() ? 0 : sample.shard.outputs.liveSiblings(output);
    if (siblings > 0
        && siblings < MAX_SIBLINGS
        && sample.state.accounts.hasMemory(output.account())) {
      return Standing.FREE;
    }
    return hasPlace(output.account()) ? Standing.OWN : null;
  }

  private @Nullable Output turnAway() {
    sample.overflows = !sample.recipe().overflow();
    if (!sample.overflows) {
      sample.drop(DropReason.SERIES_LIMIT, "its tenant or metric has too many overflow series");
    }
    return null;
  }

  private long standInIdentity(Account account) {
    return Hashes.combine(account.hash(), sample.slot);
  }

  private boolean reconcile(Output output) {
    sample.requireAlone();
    Plan plan = sample.plan();
    if (output.isLive() && plan.meansTheSameAs(output.plan())) {
      Metric metric = metric();
      sample.shard.discount(output);
      output.replan(plan, metric);
      sample.shard.count(output);
      return true;
    }
    if (output.isLive() && !plan.supersedes(output.plan())) {
      sample.drop(DropReason.TYPE_CONFLICT, "it is being written as another type or aggregation");
      return false;
    }
    Standing standing = output.isLive() ? null : standingFor(output);
    if (!output.isLive() && standing == null) {
      turnAway();
      return sample.overflows;
    }
    long floorMillis = sample.shard.outputs.sharedSeriesFloor(output, plan);
    if (floorMillis == OutputTable.TAKEN) {
      sample.drop(
          DropReason.TYPE_CONFLICT, "a histogram or summary and a plain series share a name");
      return false;
    }
    floorMillis = Math.max(floorMillis, sample.state.history.written.get(sample.slot));
    // Passed samples keep their own times, so a fence would cost all that waited as hints.
    if (plan.kind() != Kind.PASSED) {
      floorMillis = Math.max(floorMillis, sample.state.history.fenceMillis(sample.slot));
    }
    Metric metric = metric();
    sample.shard.discount(output);
    // A backlog may begin an output in a window that was missed, if the slot was here by then.
    long closingMillis =
        Math.max(
            sample.state.closingMillis(plan, sample.nowMillis),
            Math.min(sample.state.history.began.get(sample.slot), sample.nowMillis));
    if (sample.state.history.awaitedTakeover(sample.slot, sample.heardMillis)) {
      // Hints that waited for a takeover go to their own windows, not all to the newest.
      closingMillis = Math.min(closingMillis, sample.heardMillis);
    }
    output.begin(plan, metric, floorMillis, closingMillis);
    if (standing != null) {
      output.stand(standing);
    }
    sample.shard.count(output);
    return true;
  }

  private Metric metric() {
    if (familyMetric == null) {
      sample.reader.outputLabels(labels);
      familyMetric =
          Metric.of(
              new SeriesInfo(
                  text(FamilyView.Field.TENANT),
                  Objects.requireNonNullElse(labels.get(Labels.NAME), ""),
                  sample.plan().seriesType(),
                  text(FamilyView.Field.HELP),
                  text(FamilyView.Field.UNIT)));
    }
    return familyMetric;
  }

  private String text(FamilyView.Field field) {
    FamilyView family = sample.reader.family();
    return new String(sample.reader.bytes(), family.offset(field), family.length(field), UTF_8);
  }
}
