package dev.weir.query.internal.gateway;

import dev.weir.common.config.QueryConfig;
import dev.weir.common.config.QueryLimits;
import dev.weir.common.time.Clock;
import dev.weir.query.internal.gateway.api.ApiException;
import dev.weir.query.internal.gateway.api.Grid;
import dev.weir.query.internal.gateway.eval.Evaluator;
import dev.weir.query.internal.gateway.eval.Result;
import dev.weir.query.internal.gateway.limit.Rates;
import dev.weir.query.internal.gateway.limit.ReadEstimator;
import dev.weir.query.internal.gateway.limit.ReadEstimator.Reads;
import dev.weir.query.internal.gateway.record.QueryRecord;
import dev.weir.query.internal.gateway.rewrite.CustomFunction;
import dev.weir.query.internal.gateway.rewrite.DerivedSelection;
import dev.weir.query.internal.gateway.rewrite.Trees;
import dev.weir.query.internal.gateway.store.ResultEditor;
import dev.weir.query.internal.gateway.store.ResultWriter;
import dev.weir.query.internal.gateway.store.StoreRequest;
import dev.weir.query.internal.gateway.store.StoreSamples;
import dev.weir.query.internal.gateway.store.Truncation;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.PromQl;
import dev.weir.query.internal.promql.ValueType;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;

/** Answers the routes that take PromQL. Safe on any thread. */
final class Queries {
  final LongAdder truncated = new LongAdder();
  final LongAdder askedForRemoved = new LongAdder();

  private final Clock clock;
  private final Clock steadyClock;
  private final Rates rates;
  private final QueryRecord record;
  private final ReadEstimator estimator = new ReadEstimator();

  Queries(Clock clock, Clock steadyClock, Rates rates, QueryRecord record) {
    this.clock = clock;
    this.steadyClock = steadyClock;
    this.rates = rates;
    this.record = record;
  }

  void answer(Call call) {
    long startNanos = System.nanoTime();
    Plan plan = planOf(call);
    QueryLimits limits = call.settings().config().limits();
    Reads reads = Reads.NONE;
    int status = 0;
    try {
      checkRemoved(call, plan);
      reads = limits.measureReads() ? estimate(call, plan) : reads;
      checkFetched("series", reads.series(), limits.maxFetchedSeries());
      checkFetched("points", reads.points(), limits.maxFetchedPoints());
      if (!call.caller().manual()) {
        rates.admit(
            call.caller().tenant(),
            plan.selectors(),
            reads.dataReads(),
            limits,
            steadyClock.millis());
      }
      status = run(call, plan, truncationOf(call));
    } finally {
      // What neither Weir nor the store can parse is a typing error, and reads nothing.
      if (plan.tree() != null || status == 200) {
        record.add(
            call.caller().asker(),
            plan.shape(),
            (System.nanoTime() - startNanos) / 1e9,
            reads.dataReads());
      }
    }
  }

  /** A store only takes the selectors from such a query. */
  void exemplars(Call call) {
    Plan plan = planOf(call);
    Expr tree = plan.tree();
    List<Expr> selectors = tree == null ? List.of() : List.copyOf(Trees.selectors(tree));
    if ((plan.storeQuery() == null && !plan.runsHere()) || selectors.isEmpty()) {
      call.relay().untouched(call.asSent());
    } else {
      call.relay()
          .untouched(
              call.with(call.parameters().with("query", PromQl.print(Trees.union(selectors)))));
    }
  }

  private static Plan planOf(Call call) {
    return call.settings()
        .planner()
        .plan(call.caller().tenant(), call.parameters().get("query"), call.memory());
  }

  private void checkRemoved(Call call, Plan plan) {
    if (plan.removed().isEmpty()) {
      return;
    }
    askedForRemoved.increment();
    if (call.settings().config().onRemoved() == QueryConfig.OnRemoved.ERROR) {
      throw ApiException.execution(String.join(" ", plan.removed()));
    }
    call.store().warnings().addAll(plan.removed());
  }

  private Reads estimate(Call call, Plan plan) {
    Expr tree = plan.tree();
    return tree == null
        ? Reads.NONE
        : estimator.estimate(
            tree, gridOf(call), call.caller().view(), samplesOf(call), call.memory());
  }

  private static void checkFetched(String what, double estimate, Optional<Long> limit) {
    if (limit.isPresent() && estimate > limit.get()) {
      throw ApiException.execution(
          "the query would read about %d %s, and query.limits.max_fetched_%s is %d; narrow its selectors or its range"
              .formatted(Math.round(estimate), what, what, limit.get()));
    }
  }

  private static Truncation truncationOf(Call call) {
    QueryLimits limits = call.settings().config().limits();
    return call.caller().manual()
            && !call.parameters().get("truncate").matches("(?i)false|0|no|off")
        ? new Truncation(limits.maxSeries(), limits.maxPoints())
        : Truncation.none();
  }

  /** Returns the answer's status. */
  private int run(Call call, Plan plan, Truncation truncation) {
    Expr tree = plan.tree();
    int status =
        tree != null && plan.runsHere()
            ? evaluate(call, tree, truncation)
            : forward(call, plan, truncation);
    truncation.warning().ifPresent(given -> truncated.increment());
    return status;
  }

  private static int forward(Call call, Plan plan, Truncation truncation) {
    String rewritten = plan.storeQuery();
    StoreRequest request =
        rewritten == null ? call.asSent() : call.with(call.parameters().with("query", rewritten));
    DerivedSelection raw = plan.rawSeries();
    if (raw == null && !truncation.isLimited() && call.store().warnings().isEmpty()) {
      return call.relay().untouched(request);
    }
    return call.relay()
        .edited(
            request,
            new ResultEditor(
                truncation,
                raw == null ? null : raw::admit,
                call.store().warnings(),
                call.memory()));
  }

  private int evaluate(Call call, Expr tree, Truncation truncation) {
    boolean ranged = call.route().kind() == Route.Kind.RANGE_QUERY;
    if (ranged && CustomFunction.WITH_PROMETHEUS.typeOf(tree) == ValueType.MATRIX) {
      throw ApiException.badParameter(
          "query", "a range query must give a scalar or an instant vector");
    }
    long limit = call.parameters().limit();
    Result result = new Evaluator(samplesOf(call), call.memory()).evaluate(tree, gridOf(call));
    return call.relay()
        .own(new ResultWriter(result, ranged, limit, truncation, call.store().warnings()));
  }

  private Grid gridOf(Call call) {
    return call.route().kind() == Route.Kind.RANGE_QUERY
        ? Grid.ofRangeQuery(call.parameters())
        : Grid.ofInstantQuery(call.parameters(), clock.millis());
  }

  private static StoreSamples samplesOf(Call call) {
    return new StoreSamples(call.store(), call.parameters());
  }
}
