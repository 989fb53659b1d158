package dev.weir.query.internal.gateway;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.weir.common.config.Config;
import dev.weir.common.time.Clock;
import dev.weir.query.internal.gateway.api.ApiException;
import dev.weir.query.internal.gateway.api.MemoryBudget;
import dev.weir.query.internal.gateway.record.Shape;
import dev.weir.query.internal.gateway.rewrite.CustomFunction;
import dev.weir.query.internal.gateway.rewrite.DerivedSelection;
import dev.weir.query.internal.gateway.rewrite.Rewriter;
import dev.weir.query.internal.gateway.rewrite.Trees;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.PromQl;
import dev.weir.query.internal.promql.PromQlException;
import java.time.Duration;
import java.util.List;

/**
 * Makes plans, and keeps them, since dashboards and rules repeat their queries. Safe on any thread.
 */
final class Planner {
  /** About what a tree and its printed forms take. */
  static final int BYTES_PER_CHAR = 32;

  private static final int PLAN_BYTES = 1000;

  private record Key(String tenant, String query) {}

  private final Rewriter rewriter;
  private final Removals removals;
  // They expire because rules do.
  private final Cache<Key, Plan> plans =
      CacheBuilder.newBuilder()
          .expireAfterWrite(Duration.ofMinutes(1))
          .maximumWeight(Runtime.getRuntime().maxMemory() / 32)
          .weigher(
              (Key key, Plan plan) ->
                  PLAN_BYTES
                      + key.tenant.length()
                      + BYTES_PER_CHAR
                          * Math.max(key.query.length(), plan.shape().general().length()))
          .build();

  Planner(Config config, Rewriter rewriter, Clock clock) {
    this.rewriter = rewriter;
    removals = new Removals(config, clock);
  }

  /** Throws {@link ApiException} for a query that is the gateway's, and wrong. */
  Plan plan(String tenant, String query, MemoryBudget.Account memory) {
    Key key = new Key(tenant, query);
    Plan plan = plans.getIfPresent(key);
    if (plan == null) {
      memory.charge(
          query.length() > PromQl.MAX_LENGTH ? 0 : (long) BYTES_PER_CHAR * query.length());
      plan = make(tenant, query);
      plans.put(key, plan);
    }
    return plan;
  }

  private Plan make(String tenant, String query) {
    Expr written;
    try {
      written = Rewriter.parse(query);
    } catch (PromQlException e) {
      // The store would only say that it does not know the function.
      if (rewriter.seemsCustom(query)) {
        throw ApiException.badParameter("query", String.valueOf(e.getMessage()));
      }
      return new Plan(null, null, false, null, 1, List.of(), Shape.ofText(query));
    }
    Expr tree = rewriter.rewrite(written);
    DerivedSelection raw = null;
    if (tree instanceof Expr.Range range) {
      DerivedSelection selection = rewriter.labels().select(range.selector());
      if (!selection.isPlain()) {
        raw = selection;
        tree = new Expr.Range(selection.superset(), range.range(), range.span());
      }
    }
    boolean runsHere = CustomFunction.occursIn(tree);
    return new Plan(
        tree,
        runsHere || tree.equals(written) ? null : PromQl.print(tree),
        runsHere,
        raw,
        Trees.selectors(tree).size(),
        removals.askedFor(tenant, rewriter.expand(written), rewriter.labels()),
        Shape.ofQuery(query, tree));
  }
}
