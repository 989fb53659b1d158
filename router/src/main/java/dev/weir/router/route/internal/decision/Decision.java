package dev.weir.router.route.internal.decision;

import dev.weir.router.cache.Cached;

/** What is done with all the series of a metric that agree in the labels that matter to it. */
public final class Decision extends Cached {
  /** Where, in {@link DecisionCache}' list, its routes' ids begin. Its rules' positions follow. */
  int at;

  public int routeCount;

  /** The rules that match, previews included. */
  public int ruleCount;

  public long losses;
  public String cause = "";
  public boolean previewed;
  public final UsageEntry usageEntry = new UsageEntry();
}
