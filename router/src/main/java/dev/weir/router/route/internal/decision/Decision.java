package dev.weir.router.route.internal.decision;

import dev.weir.router.cache.Cached;
import java.util.List;

/** What is done with all the series of a metric that agree in the labels that matter to it. */
public final class Decision extends Cached {
  /** Where, in {@link DecisionCache}' list, its routes' ids begin. Its rules' positions follow. */
  int at;

  public int routeCount;

  /** The rules that match, previews included. */
  public int ruleCount;

  /** The routes that a reload took away, whose ids follow the rules' positions. */
  public int endedCount;

  /** The routes that previews would give, whose ids come last. */
  public int previewCount;

  /** What to warn of whenever it is used. */
  List<Doubts.Doubt> doubts = List.of();

  /** The sender for which that was last done. */
  long doubtedSerial;

  public long losses;
  public String cause = "";
  public boolean previewed;
  public final UsageEntry usageEntry = new UsageEntry();
}
