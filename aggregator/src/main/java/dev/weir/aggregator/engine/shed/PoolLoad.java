package dev.weir.aggregator.engine.shed;

import dev.weir.common.limits.Pool;
import dev.weir.common.limits.Priority;
import java.util.Arrays;

/** One pool's outputs on this aggregator, while it is settled which of them are written. */
final class PoolLoad {
  private final Pool pool;
  private final Rank[] ranks = new Rank[Priority.values().length];
  private final double fraction;
  private final Load allowance;
  private Load wanted = Load.NONE;

  /**
   * @param fraction this aggregator's part of the cluster
   */
  PoolLoad(Pool pool, Load capacity, double fraction) {
    this.pool = pool;
    this.fraction = fraction;
    allowance = capacity.part(pool.share() * fraction);
    Arrays.setAll(ranks, priority -> new Rank());
  }

  Rank rank(int priority) {
    return ranks[priority];
  }

  Load allowance() {
    return allowance;
  }

  Load kept() {
    return Arrays.stream(ranks).map(Rank::kept).reduce(Load.NONE, Load::plus);
  }

  /** Comes first, once all the outputs are in. */
  void applyThresholds() {
    wanted = kept();
    Pool.Thresholds thresholds = pool.thresholds();
    cut(Priority.LOW, Load.ofSeries(thresholds.low()).part(fraction));
    cut(Priority.DEFAULT, Load.ofSeries(thresholds.defaultAndLow()).part(fraction));
    cut(Priority.HIGH, Load.ofSeries(thresholds.all()).part(fraction));
  }

  /** Sheds until the outputs of this priority and all lower ones together fit. */
  void cut(Priority highest, Load bound) {
    Load left = bound;
    for (int priority = highest.ordinal(); priority < ranks.length; priority++) {
      Load before = ranks[priority].kept();
      ranks[priority].cut(left);
      // Nothing lower stays where something higher had to go.
      left = ranks[priority].kept().equals(before) ? left.minus(before) : Load.NONE;
    }
  }

  void silenceShed() {
    Arrays.stream(ranks).forEach(Rank::silenceShed);
  }

  PoolReport report() {
    return new PoolReport(pool.name(), pool.share(), allowance, wanted, wanted.minus(kept()));
  }
}
