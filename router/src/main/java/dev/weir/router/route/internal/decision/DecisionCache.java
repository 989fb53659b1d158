package dev.weir.router.route.internal.decision;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.OutputHashes;
import dev.weir.common.frame.internal.EncodedLabels;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.common.limits.Pools;
import dev.weir.common.memory.internal.Heap;
import dev.weir.common.rules.Rule;
import dev.weir.common.usage.View;
import dev.weir.router.cache.ByteCache;
import dev.weir.router.cache.Cached;
import dev.weir.router.cache.LongList;
import dev.weir.router.route.Attributes;
import dev.weir.router.route.internal.labels.LabelList;
import dev.weir.router.route.internal.labels.LabelName;
import dev.weir.router.route.internal.labels.LabelValidator;
import dev.weir.router.route.plan.Evaluator;
import dev.weir.router.route.plan.Losses;
import dev.weir.router.route.plan.Output;
import dev.weir.router.route.plan.Planner;
import dev.weir.router.route.plan.RuleHistory;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Remembers what the rules said, by the metric and by the <i>parts</i> of the sender's and the
 * point's labels that the metric's rules could ask about. Mostly both parts are empty, so the rules
 * are evaluated once for a metric however many there are, and however many series it has.
 */
public final class DecisionCache {
  private static final int MAX_ENTRIES = Heap.scaled(32_768);
  private static final int MAX_KEY_BYTES = Heap.scaled(4 << 20);
  private static final int MAX_LISTED = Heap.scaled(1 << 18);
  private static final int EMPTY_PART = -1;
  private static final byte[] NAME = Labels.NAME.getBytes(US_ASCII);
  // In a route's key, the labels follow the treatment's id, the age and the projection's key.
  private static final int ROUTE_HEADER_BYTES = Integer.BYTES + 1 + Long.BYTES;

  private static final class Part extends Cached {}

  private final ByteCache<Part> parts = new ByteCache<>(MAX_ENTRIES, MAX_KEY_BYTES, Part::new);
  private final ByteCache<Decision> decisions =
      new ByteCache<>(MAX_ENTRIES, MAX_KEY_BYTES, Decision::new);
  private final ByteCache<Route> routes = new ByteCache<>(MAX_ENTRIES, MAX_KEY_BYTES, Route::new);
  private final LongList listed = new LongList();
  private final ByteWriter key = new ByteWriter();
  private final OutputHashes hashes = new OutputHashes();
  private final byte[] partsKey = new byte[Long.BYTES];
  private final List<Rule> rules;
  private final byte[] groupLabel;
  private final Pools pools;
  private final Planner planner;
  private final LabelValidator validator;
  private final CurrentSeries selected;
  private final RuleHistory history;
  private final Doubts doubts;
  private final Planner.Ended onEnded = this::addEndedRoute;
  private @Nullable Decision last;
  private int lastMetric;
  private long lastParts;
  private long epoch = 1;
  private boolean full;

  public DecisionCache(
      RuleHistory history,
      Planner planner,
      LabelValidator validator,
      CurrentSeries selected,
      Doubts doubts) {
    this.history = history;
    this.doubts = doubts;
    this.rules = history.current().rules();
    this.groupLabel = history.current().config().usage().label().getBytes(US_ASCII);
    this.pools = history.current().config().pools();
    this.planner = planner;
    this.validator = validator;
    this.selected = selected;
  }

  /** The decision for the selected series, which holds until the next call. */
  public Decision decide() {
    if (full) {
      clear();
    }
    MetricPlan metric = selected.metric;
    long both =
        (long) partOf(selected.sender, metric) << 32
            | (partOf(selected.point, metric) & 0xffffffffL);
    if (last != null && both == lastParts && metric.id() == lastMetric) {
      return last;
    }
    Bytes.setLong(partsKey, 0, both);
    Decision found = decisions.find(metric.id(), partsKey, 0, Long.BYTES);
    last = found != null ? found : evaluate();
    lastParts = both;
    lastMetric = metric.id();
    return last;
  }

  public Route route(Decision decision, int index) {
    return routes.get(listed.getInt(decision.at + index));
  }

  public Route endedRoute(Decision decision, int index) {
    return route(decision, decision.routeCount + decision.ruleCount + index);
  }

  public Route previewRoute(Decision decision, int index) {
    return endedRoute(decision, decision.endedCount + index);
  }

  public int rulePosition(Decision decision, int index) {
    return listed.getInt(decision.at + decision.routeCount + index);
  }

  /** Replaces {@code into} with the route's name and controlled labels. */
  public void labelsOf(Route route, Labels into) {
    into.clear();
    into.putEncoded(
        routes.keys(),
        routes.keyOffset(route) + ROUTE_HEADER_BYTES,
        routes.keyLength(route) - ROUTE_HEADER_BYTES);
  }

  /** Replaces {@code into} with those labels and the others, hashes included. */
  void labelsOf(Route route, EncodedLabels others, EncodedLabels into) {
    into.merge(
        routes.keys(),
        routes.keyOffset(route) + ROUTE_HEADER_BYTES,
        routes.keyLength(route) - ROUTE_HEADER_BYTES,
        others);
    into.identity += route.identity;
    into.placement += route.placement;
  }

  public void clear() {
    parts.clear();
    decisions.clear();
    routes.clear();
    listed.clear();
    last = null;
    epoch++;
    full = false;
  }

  private int partOf(LabelList list, MetricPlan metric) {
    if ((list.roleBits & metric.interest.seen) == 0) {
      return EMPTY_PART;
    }
    if (list.partKey != metric.interestKey + epoch) {
      list.partKey = metric.interestKey + epoch;
      list.part = findPart(list, metric);
    }
    return list.part;
  }

  private int findPart(LabelList list, MetricPlan metric) {
    key.clear();
    for (int row = list.from; row < list.to; row++) {
      LabelName name = list.rows.name(row);
      if ((name.roleBits & metric.interest.read) != 0) {
        key.putByte(list.rows.is(row, Attributes.HIDDEN) ? 'h' : 'v');
        list.rows.encode(row, key);
      } else if ((name.roleBits & metric.interest.seen) != 0) {
        key.putByte(list.rows.is(row, Attributes.HIDDEN) ? 'H' : 'V');
        key.put(name.encoded.array(), 0, name.encoded.size());
      }
    }
    Part part = parts.find(0, key);
    return (part != null ? part : parts.add()).id();
  }

  private Decision evaluate() {
    Evaluator answer = planner.evaluate(selected.series());
    Decision decision = decisions.add();
    decision.at = listed.size();
    decision.losses = answer.losses();
    decision.cause = answer.cause();
    doubts.examine(decision, answer);
    decision.usageEntry.reset(answer.matchedLabels(), groupLabel, poolOf(answer));
    for (int i = 0; i < answer.outputCount(); i++) {
      Output output = answer.output(i);
      if (!sumsQuantiles(output)) {
        decision.losses |= addRoute(output, planner.ageOf(output));
      }
    }
    decision.routeCount = listed.size() - decision.at;
    if (answer.outputCount() > 0 && decision.routeCount == 0 && decision.losses == 0) {
      decision.losses = Losses.of(DropReason.SUMMARY_QUANTILE);
      decision.cause = "a pass rule would keep them";
    }
    decision.ruleCount = answer.matchCount();
    decision.previewed = false;
    for (int i = 0; i < answer.matchCount(); i++) {
      listed.add(answer.matchedPosition(i));
      decision.previewed |= rules.get(answer.matchedPosition(i)).preview();
    }
    int endedAt = listed.size();
    planner.findEnded(onEnded);
    decision.endedCount = listed.size() - endedAt;
    for (int i = 0; i < decision.ruleCount && decision.previewed; i++) {
      addPreviewRoutes(rulePosition(decision, i));
    }
    decision.previewCount = listed.size() - endedAt - decision.endedCount;
    full = parts.isFull() || decisions.isFull() || routes.isFull() || listed.size() > MAX_LISTED;
    return decision;
  }

  /** Pools hold outputs, so an input series is charged to that of its first. */
  private String poolOf(Evaluator answer) {
    return pools.isEmpty() || answer.outputCount() == 0
        ? ""
        : pools.name(pools.poolOf(selected.tenant, answer.output(0).labels));
  }

  private boolean sumsQuantiles(Output output) {
    return selected.metric.quantiles && output.treatment().recipe.aggregation() == Aggregation.SUM;
  }

  private void addPreviewRoutes(int position) {
    Rule rule = rules.get(position);
    if (rule.preview()) {
      Evaluator answer = planner.preview(selected.series(), position);
      for (int i = 0; i < answer.outputCount(); i++) {
        if (!sumsQuantiles(answer.output(i)) && addRoute(answer.output(i), 0) == 0) {
          lastListed().preview = View.previewOf(rule.fingerprint());
        }
      }
    }
  }

  private Route lastListed() {
    return routes.get(listed.getInt(listed.size() - 1));
  }

  /** Its age is negated in its key, which keeps it apart from the routes in force. */
  private void addEndedRoute(Output output, int age) {
    if (addRoute(output, -age) == 0) {
      lastListed().endingUntilMillis =
          history.generations().get(age - 1).loadedMillis()
              + history.current().config().staleAfter().toMillis();
    }
  }

  /** Returns why a store would refuse the output whatever the series, or 0. */
  private long addRoute(Output output, int age) {
    Labels labels = output.labels;
    for (int i = labels.size() - 1; i >= 0; i--) {
      long nameHash = Hashes.of(labels.bytes(), labels.nameOffset(i), labels.nameLength(i));
      if (!labels.nameIs(i, NAME) && selected.bringsUncontrolled(nameHash)) {
        labels.remove(i);
      }
    }
    long faults = validator.of(labels);
    long refusals = faults & Losses.REFUSALS;
    if (refusals != 0) {
      return Long.lowestOneBit(refusals);
    }
    key.clear();
    key.putInt(output.treatment().id);
    key.putByte(age);
    key.putLong(output.projection().key());
    labels.encode(key);
    Route route = routes.find(selected.metric.id(), key);
    if (route == null) {
      route = routes.add();
      route.reset(output.treatment(), output.projection(), Math.max(0, age));
      route.followLearning(selected.metric);
      hashes.hash(selected.tenant, labels);
      route.describe(labels, hashes, faults, selected.metric);
    }
    listed.add(route.id());
    return 0;
  }
}
