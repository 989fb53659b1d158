package dev.weir.router.route;

import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.frame.internal.HistogramPart;
import dev.weir.common.hash.Hashes;
import dev.weir.common.rules.Rule;
import dev.weir.router.cache.LongList;
import dev.weir.router.route.internal.decision.CurrentSeries;
import dev.weir.router.route.internal.decision.Decision;
import dev.weir.router.route.internal.decision.DecisionCache;
import dev.weir.router.route.internal.decision.Doubts;
import dev.weir.router.route.internal.decision.MetricPlanCache;
import dev.weir.router.route.internal.decision.OutputEncoder;
import dev.weir.router.route.internal.decision.Route;
import dev.weir.router.route.internal.decision.SeriesKinship;
import dev.weir.router.route.internal.decision.SeriesTenants;
import dev.weir.router.route.internal.labels.Definition;
import dev.weir.router.route.internal.labels.LabelList;
import dev.weir.router.route.internal.labels.LabelListBuilder;
import dev.weir.router.route.internal.labels.LabelNameCache;
import dev.weir.router.route.internal.labels.LabelRows;
import dev.weir.router.route.internal.labels.LabelValidator;
import dev.weir.router.route.internal.labels.PointLabelCache;
import dev.weir.router.route.internal.sample.RoutedSeries;
import dev.weir.router.route.internal.usage.UsageRecorder;
import dev.weir.router.route.plan.Evaluator;
import dev.weir.router.route.plan.Losses;
import dev.weir.router.route.plan.Planner;
import dev.weir.router.route.plan.RuleHistory;
import java.util.Arrays;
import java.util.List;

/** Finds where each series goes, under one version of the configuration. For one thread. */
final class SeriesRouter {
  private static final long TOO_MANY_LABELS = Losses.of(DropReason.TOO_MANY_LABELS);
  private static final long CONFLICT = Losses.of(DropReason.RULE_CONFLICT);
  // Routing a point may copy its sender's labels, so a huge sender with countless points would hold
  // the thread for hours. Usual senders, with 100 bytes or so, cannot come near this.
  private static final long MAX_SENDER_BYTES_FOR_ALL_POINTS = 8L << 30;

  final CurrentSeries selected;
  final PointLabelCache points;
  final LabelValidator validator;
  final RequestCounts tally;
  final UsageRecorder usage;
  final LabelListBuilder exemplarBuilder;
  final Doubts doubts;

  /**
   * The outputs in which the series last routed has yet to be ended: a family, then a label set.
   */
  final LongList endings = new LongList();

  private final RuleHistory history;
  private final Planner planner;
  private final MetricPlanCache metrics;
  private final DecisionCache decisions;
  private final OutputEncoder outputEncoder;
  private final SeriesTenants tenants;
  private final Metric currentMetric = new Metric();
  private final SeriesKinship kinship = new SeriesKinship();
  private final LabelListBuilder senderBuilder;
  private final LabelListBuilder mergeBuilder;
  private final LabelList namedSender;
  private final LabelList noSender;
  private final LabelList merged;
  private LabelList sender;
  private long serials;
  private long metricHash;
  private long senderBytesForAllPoints;

  SeriesRouter(RuleHistory history, List<RuleActivity> activities, RouterCounters counters) {
    this.history = history;
    validator = new LabelValidator(history.current().config().limits());
    tenants = new SeriesTenants(history.current().config().tenant());
    planner = new Planner(history);
    metrics = new MetricPlanCache(planner);
    points = new PointLabelCache(newRows());
    senderBuilder = new LabelListBuilder(newRows());
    exemplarBuilder = new LabelListBuilder(newRows());
    mergeBuilder = new LabelListBuilder(newRows());
    namedSender = new LabelList(senderBuilder.rows);
    noSender = new LabelList(senderBuilder.rows);
    merged = new LabelList(mergeBuilder.rows);
    sender = noSender;
    selected = new CurrentSeries(noSender);
    doubts = new Doubts(selected, counters.drops.warnings(), counters.sightings);
    decisions = new DecisionCache(history, planner, validator, selected, doubts);
    outputEncoder =
        new OutputEncoder(
            selected,
            kinship,
            history.current().config(),
            decisions,
            validator,
            history.vocabulary().controlsAll());
    usage = new UsageRecorder(counters.usage, history.current(), selected, decisions);
    tally = new RequestCounts(activities, validator, counters, usage);
  }

  private LabelRows newRows() {
    return new LabelRows(new LabelNameCache(history.vocabulary(), validator));
  }

  void begin(byte[] tenant) {
    selected.tenant = tenants.begin(tenant);
    noSender.serial = ++serials;
    sender = noSender;
    senderBuilder.startAfresh();
    senderBytesForAllPoints = 0;
    points.abandon();
    tally.clear();
    doubts.clear();
    endings.clear();
  }

  Attributes senderAttributes() {
    return senderBuilder.startAfresh();
  }

  /** Returns the hash of the sender's attributes. */
  long sender() {
    senderBuilder.finish(namedSender);
    namedSender.serial = ++serials;
    sender = namedSender;
    return sender.identity;
  }

  void noSender() {
    sender = noSender;
  }

  void metric(Metric metric) {
    if (tenants.varies()) {
      currentMetric.copyFrom(metric);
    }
    plan(metric);
  }

  private void plan(Metric metric) {
    if (metrics.clearIfFull()) {
      decisions.clear();
    }
    selected.metric = metrics.of(selected.tenant, metric);
    kinship.metric(metric);
    metricHash =
        Hashes.combine(Hashes.combine(selected.metric.hash, metric.origin), sender.identity);
  }

  /** What the hashes of the current metric's series have in common, from the current sender. */
  long seriesBase() {
    return metricHash;
  }

  /** Routes the current point, of the current metric and sender. */
  void route(RequestWriter writer, RoutedSeries into) {
    senderBytesForAllPoints += sender.rows.textBytes();
    if (senderBytesForAllPoints > MAX_SENDER_BYTES_FOR_ALL_POINTS) {
      throw new RequestTooLargeException();
    }
    endings.clear();
    LabelList point = points.current();
    select(point);
    long refusal = tenants.varies() ? selectTenant() : 0;
    long hash = metricHash + point.identity;
    if (sender.overfull || point.overfull || selected.point.overfull) {
      refusal = TOO_MANY_LABELS;
    }
    if (refusal != 0) {
      into.start(hash, refusal);
      tally.illustrate(refusal, "", selected);
      return;
    }
    kinship.series(selected.metric, sender, point, hash);
    if (selected.metric.part != HistogramPart.NONE) {
      writer.seriesBase(kinship.whole());
    }
    Decision decision = decisions.decide();
    into.start(hash, decision.losses);
    for (int i = 0; i < decision.routeCount; i++) {
      addTarget(decisions.route(decision, i), writer, into);
    }
    for (int i = 0; i < decision.endedCount; i++) {
      addEnding(decisions.endedRoute(decision, i), writer, into);
    }
    if (doubts.note(decision) && selected.sender == namedSender && into.targetCount() > 0) {
      long output = writer.identity(into.family(0), into.labelSet(0));
      doubts.compare(senderBuilder.setting, decisions.route(decision, 0), output);
    }
    for (int i = 0; i < decision.ruleCount; i++) {
      into.addRule(decisions.rulePosition(decision, i));
    }
    if (decision.losses != 0) {
      tally.illustrate(decision.losses, decision.cause, selected);
    }
    into.setLine(usage.book(decision, hash));
    if (decision.previewed) {
      preview(into);
    }
  }

  Rule rule(int position) {
    return history.current().rules().get(position);
  }

  /** What the rules in force say of the series that was last routed. */
  Evaluator evaluate() {
    return planner.evaluate(selected.series());
  }

  /**
   * The outputs that a rule gives the series that was last routed, or would if it were in force.
   */
  Evaluator preview(int position) {
    return planner.preview(selected.series(), position);
  }

  /** Returns why the selected series can have no tenant, or 0. */
  private long selectTenant() {
    SeriesTenants.Tenant tenant = tenants.of(selected);
    if (tenant.loss == 0 && !Arrays.equals(tenant.name, selected.tenant)) {
      selected.tenant = tenant.name;
      plan(currentMetric);
    }
    return tenant.loss;
  }

  private void select(LabelList point) {
    if (point.sharesNameWith(sender)) {
      merge(point);
      selected.sender = noSender;
      selected.point = merged;
    } else if (selected.sender != sender || selected.point != point) {
      selected.sender = sender;
      selected.point = point;
    }
  }

  private void merge(LabelList point) {
    mergeBuilder.startAfresh();
    for (int row = point.from; row < point.to; row++) {
      int rival = sender.rowOf(point.rows.name(row));
      if (rival < 0 || !senderWins(rival, point, row)) {
        mergeBuilder.copy(point.rows, row);
      }
    }
    for (int row = sender.from; row < sender.to; row++) {
      int rival = point.rowOf(sender.rows.name(row));
      if (rival < 0 || senderWins(row, point, rival)) {
        mergeBuilder.copy(sender.rows, row);
      }
    }
    mergeBuilder.finish(merged);
  }

  /**
   * A point's label beats its sender's, unless that is computed, as {@code job} is, or the only one
   * shown.
   */
  private boolean senderWins(int senderRow, LabelList point, int pointRow) {
    return sender.rows.is(senderRow, Attributes.COMPUTED)
        || (point.rows.is(pointRow, Attributes.HIDDEN)
            && !sender.rows.is(senderRow, Attributes.HIDDEN));
  }

  private void addTarget(Route route, RequestWriter writer, RoutedSeries into) {
    Definition family = outputEncoder.family(route, writer);
    Definition set = outputEncoder.labelSet(route, writer, noSender.serial);
    long loss =
        validator.verdict(
            family.faults | set.faults, family.labelCount + set.labelCount, route.reserved);
    if (loss == 0 && !isTaken(family.id, set.id, writer, into)) {
      into.addTarget(family.id, set.id, route.sampleKind);
      usage.output(route, writer.identity(family.id, set.id), set);
    } else {
      into.addLosses(loss == 0 ? CONFLICT : loss);
      tally.illustrate(loss == 0 ? CONFLICT : loss, route.description(), selected);
    }
  }

  private void addEnding(Route route, RequestWriter writer, RoutedSeries series) {
    if (tally.nowMillis() >= route.endingUntilMillis) {
      return;
    }
    Definition family = outputEncoder.family(route, writer);
    Definition set = outputEncoder.labelSet(route, writer, noSender.serial);
    int labels = family.labelCount + set.labelCount;
    if (validator.verdict(family.faults | set.faults, labels, route.reserved) == 0
        && !isTaken(family.id, set.id, writer, series)) {
      endings.add(family.id);
      endings.add(set.id);
    }
  }

  /** Whether an earlier rule already gives this series the same output. */
  private static boolean isTaken(
      int family, int labelSet, RequestWriter writer, RoutedSeries series) {
    for (int i = 0; i < series.targetCount(); i++) {
      if (writer.identity(series.family(i), series.labelSet(i))
          == writer.identity(family, labelSet)) {
        return true;
      }
    }
    return false;
  }

  private void preview(RoutedSeries series) {
    for (int i = 0; i < series.ruleCount(); i++) {
      int position = series.rule(i);
      if (rule(position).preview() && tally.wantsExample(position)) {
        tally.addExample(position, RuleReport.Example.of(selected.series(), preview(position)));
      }
    }
  }
}
