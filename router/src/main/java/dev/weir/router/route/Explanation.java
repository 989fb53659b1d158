package dev.weir.router.route;

import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.Recipe;
import dev.weir.common.rules.Rule;
import java.util.List;

/**
 * What a router does with one series. Series are written as in PromQL.
 *
 * @param tenant empty for none
 * @param seenAs the series as the rules see it: after relabelling, with derived and hidden labels
 * @param matches in the order of the file
 */
public record Explanation(
    String tenant,
    String seenAs,
    List<Match> matches,
    List<NearMiss> nearMisses,
    List<Output> outputs,
    List<Loss> losses,
    List<String> warnings) {

  /** An explanation without warnings. */
  public Explanation(
      String tenant,
      String seenAs,
      List<Match> matches,
      List<NearMiss> nearMisses,
      List<Output> outputs,
      List<Loss> losses) {
    this(tenant, seenAs, matches, nearMisses, outputs, losses, List.of());
  }

  /**
   * A rule that matches.
   *
   * @param wouldWrite for a preview, the outputs that it would give
   */
  public record Match(Rule rule, List<String> wouldWrite) {}

  /**
   * A rule whose {@code match} and {@code tenant} fit, and which still does not apply.
   *
   * @param missingLabels those that it requires and the series lacks; none if the rule has ended
   */
  public record NearMiss(Rule rule, List<String> missingLabels) {}

  /**
   * An output that the series feeds.
   *
   * @param owner the index in the ring of the aggregator that writes it
   */
  public record Output(String series, Recipe recipe, int slot, int owner) {}

  /** Why the series, or one output of it, is not written. */
  public record Loss(DropReason reason, String detail) {}
}
