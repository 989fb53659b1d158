package dev.weir.cli.usage.report;

import static java.util.Comparator.comparingLong;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * One kind of thing that is wrong, and what to do about it.
 *
 * @param severe whether data is being lost or held up, rather than in doubt
 * @param cases the oldest few
 * @param caseCount how many there are at least
 */
public record Problem(
    String kind, boolean severe, String what, String fix, List<Case> cases, int caseCount) {
  private static final int MAX_CASES = 20;

  /**
   * Where it is wrong.
   *
   * @param subject a metric, a pool or a process
   * @param tenant the metric's; otherwise empty, as {@code detail} and {@code rule} may be
   * @param rule the YAML of a rule that mends it
   */
  public record Case(String subject, String tenant, String detail, long sinceMillis, String rule) {}

  /** Of several cases with one subject, the oldest stands. */
  public static Problem of(String kind, boolean severe, String what, String fix, List<Case> cases) {
    Map<List<String>, Case> distinct = new LinkedHashMap<>();
    cases.stream()
        .sorted(comparingLong(Case::sinceMillis))
        .forEach(next -> distinct.putIfAbsent(List.of(next.tenant(), next.subject()), next));
    List<Case> oldest = distinct.values().stream().limit(MAX_CASES).toList();
    return new Problem(kind, severe, what, fix, oldest, distinct.size());
  }

  /** Joins what two processes say of one kind. */
  public Problem plus(Problem other) {
    List<Case> all = Stream.concat(cases.stream(), other.cases.stream()).toList();
    Problem both = of(kind, severe || other.severe, what, fix, all);
    int count = Math.max(both.caseCount, Math.max(caseCount, other.caseCount));
    return new Problem(kind, both.severe, what, fix, both.cases, count);
  }
}
