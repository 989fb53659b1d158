package dev.weir.query.internal.impact;

import dev.weir.query.internal.source.FoundQuery;
import java.util.List;

/**
 * One reason why a query's verdict is not {@code same}.
 *
 * @param rule the name of the rule to blame; empty if something else is
 * @param cause what the configuration does, in words that many queries share
 * @param detail why that matters to this query
 */
public record Finding(
    Verdict verdict, Loss loss, String rule, String cause, String detail, Fix fix) {
  public String reason() {
    String metric = loss.metric().isEmpty() ? "" : loss.metric() + ": ";
    return metric
        + cause
        + (detail.isEmpty() ? "" : "; " + detail)
        + ". Fix: "
        + fix.text(List.of(loss.metric()))
        + ".";
  }

  static Finding doubt(String metric, String cause, String detail, String fix) {
    return new Finding(
        Verdict.UNKNOWN, Loss.of(Loss.Kind.DOUBT, metric, cause), "", cause, detail, Fix.of(fix));
  }

  /** As a query has it that reads the result of the rule with this finding. */
  Finding through(FoundQuery rule) {
    return with(verdict, "that reaches the query through " + rule.owner());
  }

  Finding with(Verdict other, String otherDetail) {
    return new Finding(other, loss, rule, cause, otherDetail, fix);
  }
}
