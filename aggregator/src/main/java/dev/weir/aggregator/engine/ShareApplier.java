package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.output.Output;
import dev.weir.aggregator.engine.rollup.Kind;
import dev.weir.aggregator.engine.rollup.Passed;
import dev.weir.aggregator.engine.rollup.Plan;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.FamilyView;
import dev.weir.common.frame.Op;
import dev.weir.common.frame.SampleType;
import dev.weir.common.frame.ShareReader;
import dev.weir.common.labels.Labels;
import dev.weir.common.ring.SlotSet;

/** Goes through shares and hands each sample to the folder of its type. For one thread. */
final class ShareApplier {

  /** Says of each sender in a share, in turn, what {@link Senders#hear} says. */
  @FunctionalInterface
  interface Hearing {
    long hear(ShareReader share, long heardMillis);
  }

  /** What is done with the samples of a family. */
  private enum Route {
    CUMULATIVE,
    HISTOGRAM_PART,
    DELTA,
    CHANGE,
    MEASUREMENT,
    MEMBER,
    GAUGE,
    GAUGE_POINTS,
    SERIES,
    EXPLICIT,
    EXPONENTIAL,
    PASS_NUMBER,
    PASS_HISTOGRAM,
    UNSUPPORTED,
    MALFORMED
  }

  private final EngineState state;
  private final Sample sample;
  private final ShareReader reader;
  private final Plans plans = new Plans();
  private final OutputResolver resolver;
  private final NumberFolder numbers;
  private final GaugeFolder gauges;
  private final CountFolder counts;
  private final HistogramFolder histograms;
  private final PassFolder passes;
  private final PartFolder parts;
  private final ReportFolder reports;
  private final ReplicaFilter replicas;
  private final Labels exemplarLabels = new Labels();
  private final ByteWriter encodedExemplar = new ByteWriter();
  private Route route = Route.MALFORMED;

  ShareApplier(EngineState state) {
    this.state = state;
    sample = new Sample(state);
    reader = sample.reader;
    resolver = new OutputResolver(sample);
    CounterDeltas judge = new CounterDeltas(sample, resolver);
    Overflow overflow = new Overflow(sample);
    Falls falls = new Falls(state);
    gauges = new GaugeFolder(sample, resolver, overflow);
    replicas = new ReplicaFilter(sample, resolver, judge, gauges);
    numbers = new NumberFolder(sample, resolver, judge, overflow, replicas, falls);
    reports = new ReportFolder(state, falls);
    parts = new PartFolder(sample, judge, numbers, reports);
    counts = new CountFolder(sample, resolver, judge, overflow);
    histograms = new HistogramFolder(sample, resolver, judge, overflow, replicas, falls);
    passes = new PassFolder(sample, resolver, gauges);
  }

  /** Folds those samples of a share that lie in the slots and are this turn's. */
  void fold(byte[] bytes, int offset, SlotSet slots, long nowMillis, Turn turn, Hearing hearing) {
    sample.alone = turn.isAlone();
    route = Route.MALFORMED;
    try {
      sample.beginShare(bytes, offset, nowMillis);
      for (int op = reader.next(); op != Op.END; op = reader.next()) {
        if (op == Op.SENDER) {
          sample.senderStartMillis = hearing.hear(reader, sample.heardMillis);
        } else if (op == Op.FAMILY) {
          beginFamily();
        } else {
          int slot = reader.slot();
          int owner = state.shardIndex(slot);
          if (turn.takes(owner) && slots.contains(slot)) {
            sample.op = op;
            sample.slot = slot;
            sample.shard = state.shards[owner];
            foldOrDrop();
          }
        }
      }
      if (turn.takes(0)) {
        state.vote(reader.timeNanos(), nowMillis);
      }
    } catch (Turn.Stop stop) {
      turn.stop();
      sample.shard.samples--;
    } catch (MalformedException | IndexOutOfBoundsException e) {
      // Every shard meets this fault, and one reports it.
      if (turn.takes(0)) {
        dropMalformed("the rest of a share: " + e.getMessage());
      }
    }
  }

  /** Stops waiting for the parts of histograms that are overdue. */
  void foldOverdueReports(Shard shard, SlotSet slots, long nowMillis) {
    reports.foldOverdue(shard, slots, nowMillis);
  }

  private void beginFamily() {
    resolver.familyChanged();
    try {
      FamilyView family = reader.family();
      int offset = family.offset(FamilyView.Field.RECIPE);
      Plan plan = plans.of(reader.bytes(), offset, family.length(FamilyView.Field.RECIPE));
      sample.plan(plan);
      if (state.arithmetic >= Engine.ARITHMETIC) {
        family.readTraits(sample.traits);
      } else {
        sample.traits.clear();
      }
      route = sample.isHistogramPart() ? Route.HISTOGRAM_PART : routeOf(plan);
    } catch (MalformedException e) {
      route = Route.MALFORMED;
    }
  }

  private static Route routeOf(Plan plan) {
    SampleType type = plan.recipe().type();
    Aggregation aggregation = plan.recipe().aggregation();
    if (!aggregation.appliesTo(type)) {
      return Route.UNSUPPORTED;
    } else if (plan.kind() == Kind.PASSED) {
      return plan.passesNumbers() ? Route.PASS_NUMBER : Route.PASS_HISTOGRAM;
    } else if (plan.kind() == Kind.COUNTER && aggregation == Aggregation.COUNT) {
      return Route.SERIES;
    }
    return switch (type) {
      case CUMULATIVE_COUNTER -> plan.takesTotals() ? Route.CUMULATIVE : Route.DELTA;
      case DELTA_COUNTER -> Route.DELTA;
      case DELTA_GAUGE -> Route.CHANGE;
      case MEASUREMENT -> Route.MEASUREMENT;
      case SET -> Route.MEMBER;
      case GAUGE -> plan.kind() == Kind.GAUGE ? Route.GAUGE : Route.GAUGE_POINTS;
      case CUMULATIVE_HISTOGRAM, DELTA_HISTOGRAM, SUMMARY -> Route.EXPLICIT;
      case CUMULATIVE_EXPONENTIAL, DELTA_EXPONENTIAL -> Route.EXPONENTIAL;
    };
  }

  private void foldOrDrop() {
    try {
      if (sample.op == Op.EXEMPLAR) {
        foldExemplar();
        return;
      }
      sample.shard.samples++;
      sample.taker = null;
      sample.overflows = false;
      if (sample.traits.replica != 0 && electsBeforeFolding() && !replicas.admits()) {
        return;
      }
      if (sample.isStale()) {
        foldMarker();
      } else if (isBehindFence()) {
        sample.shard.baselines++;
      } else if (route == Route.CUMULATIVE && sample.isNumber()) {
        foldCounter();
      } else if (fitsRoute()) {
        foldSample();
      } else {
        dropMalformed("a sample does not fit its recipe");
      }
    } catch (MalformedException | IndexOutOfBoundsException e) {
      dropMalformed("a sample: " + e.getMessage());
    }
  }

  private void foldCounter() {
    CounterDeltas.Verdict verdict = numbers.cumulative();
    if (verdict != CounterDeltas.Verdict.NOTHING) {
      parts.noteLoosePart();
    }
  }

  /** Totals are first judged by their own rows, and only some markers mean anything. */
  private boolean electsBeforeFolding() {
    return switch (route) {
      case GAUGE, PASS_NUMBER, PASS_HISTOGRAM -> true;
      case CUMULATIVE, HISTOGRAM_PART, UNSUPPORTED, MALFORMED -> false;
      case EXPLICIT, EXPONENTIAL -> !sample.plan().takesTotals() && !sample.isStale();
      default -> !sample.isStale();
    };
  }

  /** As a baseline, such a point would have the next one count what a former owner has counted. */
  private boolean isBehindFence() {
    return sample.heardMillis < state.history.fenceMillis(sample.slot)
        && switch (route) {
          case CUMULATIVE, HISTOGRAM_PART, EXPLICIT, EXPONENTIAL -> true;
          default -> false;
        }
        && sample.plan().takesTotals();
  }

  private boolean fitsRoute() {
    return switch (route) {
      case MEMBER -> sample.op == Op.MEMBER;
      case EXPLICIT, EXPONENTIAL, PASS_HISTOGRAM -> sample.op == Op.HISTOGRAM;
      case SERIES, UNSUPPORTED, MALFORMED -> true;
      default -> sample.isNumber();
    };
  }

  private void foldSample() {
    switch (route) {
      case CUMULATIVE -> numbers.cumulative();
      case HISTOGRAM_PART -> parts.add();
      case DELTA -> numbers.delta();
      case CHANGE -> numbers.change();
      case MEASUREMENT -> numbers.measurement();
      case MEMBER -> numbers.member();
      case GAUGE -> gauges.point();
      case GAUGE_POINTS -> counts.gaugePoints();
      case SERIES -> counts.series();
      case EXPLICIT -> histograms.explicit();
      case EXPONENTIAL -> histograms.exponential();
      case PASS_NUMBER -> pass();
      case PASS_HISTOGRAM -> {
        if (histograms.isValid()) {
          pass();
        }
      }
      case UNSUPPORTED ->
          sample.drop(DropReason.UNSUPPORTED_AGGREGATION, "the aggregation does not fit its type");
      case MALFORMED -> dropMalformed("a recipe that this version cannot read");
    }
  }

  /** Series cannot be passed into one, so past a limit they are rolled up. */
  private void pass() {
    if (passes.add()) {
      return;
    }
    Plan passed = sample.plan();
    Route passedRoute = route;
    sample.plan(passed.rolledUp());
    sample.displaced = true;
    sample.overflows = false;
    route = routeOf(sample.plan());
    try {
      if (sample.isStale()) {
        foldMarker();
      } else {
        foldSample();
      }
    } finally {
      sample.plan(passed);
      sample.displaced = false;
      route = passedRoute;
    }
  }

  // A counter's row outlives its marker, since a scrape that failed once comes back where it was.
  private void foldMarker() {
    if (route == Route.GAUGE) {
      gauges.marker();
    } else if (route == Route.PASS_NUMBER || route == Route.PASS_HISTOGRAM) {
      pass();
    }
  }

  private void foldExemplar() {
    boolean lone = reader.series() == Op.NO_SERIES;
    boolean ofPassed = lone && reader.exemplarNanos() == Op.OF_PASSED_SERIES;
    Output taker = ofPassed ? resolver.livePassed() : lone ? resolver.live() : sample.taker;
    long timeMillis =
        (ofPassed ? reader.timeNanos() : reader.exemplarNanos()) / Sample.NANOS_PER_MILLI;
    if (taker == null
        || taker.slot() != sample.slot
        || !sample.mayGrow(taker)
        || !Double.isFinite(reader.value())
        || timeMillis - sample.nowMillis > PassFolder.MAX_AHEAD_MILLIS) {
      return;
    }
    reader.exemplarLabels(exemplarLabels);
    encodedExemplar.clear();
    exemplarLabels.encode(encodedExemplar);
    long sampleMillis = reader.timeNanos() / Sample.NANOS_PER_MILLI;
    timeMillis = timeMillis > 0 ? timeMillis : sampleMillis;
    if (lone && taker.rollup() instanceof Passed passed) {
      passed.addLoneExemplar(timeMillis, reader.value(), encodedExemplar);
    } else {
      taker.rollup().addExemplar(sampleMillis, timeMillis, reader.value(), encodedExemplar);
    }
    taker.settleAccount();
  }

  private void dropMalformed(String what) {
    if (state.drops.count(DropReason.MALFORMED, 1)) {
      state.drops.example(DropReason.MALFORMED, what);
    }
  }
}
