package dev.weir.query.internal.impact;

import dev.weir.query.internal.source.FoundQuery;
import java.util.Comparator;
import java.util.List;

/**
 * A query's verdict.
 *
 * @param findings the gravest first; none if it is the same
 */
public record Judgement(FoundQuery query, List<Finding> findings) {
  static final Comparator<Judgement> MOST_URGENT_FIRST =
      Comparator.comparing(Judgement::verdict)
          .reversed()
          .thenComparing(judgement -> judgement.query().kind())
          .thenComparing(judgement -> judgement.query().file())
          .thenComparingInt(judgement -> judgement.query().line());

  public Judgement {
    findings =
        findings.stream()
            .distinct()
            .sorted(Comparator.comparing(Finding::verdict).reversed())
            .toList();
  }

  public Verdict verdict() {
    return findings.isEmpty() ? Verdict.SAME : findings.get(0).verdict();
  }

  public String reason() {
    return findings.isEmpty() ? "" : findings.get(0).reason();
  }

  /** Only the findings that are new since the query was judged under another configuration. */
  public Judgement since(Judgement before) {
    return new Judgement(
        query,
        findings.stream()
            .filter(
                now ->
                    before.findings.stream()
                        .noneMatch(
                            old ->
                                old.verdict().compareTo(now.verdict()) >= 0
                                    && old.loss().covers(now.loss())))
            .toList());
  }
}
