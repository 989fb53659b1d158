package dev.weir.query.internal.impact;

import com.google.common.base.Ascii;
import dev.weir.query.internal.source.Found;
import dev.weir.query.internal.source.FoundQuery;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The verdicts of a run, for a person or a program.
 *
 * @param sinceBaseline whether the judgements have only what is new since another configuration
 */
public record ImpactReport(List<Judgement> judgements, Found found, boolean sinceBaseline) {
  private static final int MAX_CAUSES = 8;
  private static final int MAX_QUERIES = 3;
  private static final int MAX_QUERY_CHARS = 110;
  private static final List<String> ASSUMPTIONS =
      List.of(
          "\"Same\" allows for the windows' resolution and delay. It assumes that the senders of a histogram have",
          "the same bounds, that the store evaluates recording rules, and that no series limit is reached.");

  /** One query in JSON. */
  record Entry(
      String source,
      String query,
      String verdict,
      String reason,
      String file,
      int line,
      String kind,
      String rule,
      String fix,
      List<String> reasons) {}

  public long count(Verdict verdict) {
    return judgements.stream().filter(judgement -> judgement.verdict() == verdict).count();
  }

  /** What to write as JSON. Against a baseline it has only the queries that newly differ. */
  public Map<String, Object> json() {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put(
        "queries",
        judgements.stream()
            .filter(judgement -> !sinceBaseline || judgement.verdict() != Verdict.SAME)
            .sorted(Judgement.MOST_URGENT_FIRST)
            .map(ImpactReport::entry)
            .toList());
    json.put(
        "counts",
        Stream.of(Verdict.values())
            .collect(Collectors.toMap(Verdict::word, this::count, Long::sum, TreeMap::new)));
    json.put("skipped", found.skipped());
    json.put(
        "unread",
        found.unread().stream()
            .map(file -> new TreeMap<>(Map.of("source", file.source(), "problem", file.problem())))
            .toList());
    json.put("notes", found.notes());
    json.put("assumptions", String.join(" ", ASSUMPTIONS));
    return json;
  }

  private static Entry entry(Judgement judgement) {
    FoundQuery query = judgement.query();
    Optional<Finding> first = judgement.findings().stream().findFirst();
    return new Entry(
        query.source(),
        query.text(),
        judgement.verdict().word(),
        judgement.reason(),
        query.file(),
        query.line(),
        query.kind().noun(),
        first.map(Finding::rule).orElse(""),
        first.map(finding -> finding.fix().text(List.of(finding.loss().metric()))).orElse(""),
        judgement.findings().stream().limit(MAX_CAUSES).map(Finding::reason).toList());
  }

  /** Grouped by cause, those that reach alerts first. They hold users' text as it is. */
  public List<String> lines(boolean all) {
    List<String> lines = new ArrayList<>();
    List<List<Judgement>> causes = causes();
    int hidden = 0;
    for (Verdict verdict : List.of(Verdict.CHANGED, Verdict.UNKNOWN)) {
      List<List<Judgement>> ofVerdict =
          causes.stream().filter(group -> group.get(0).verdict() == verdict).toList();
      int shown =
          all
              ? ofVerdict.size()
              : Math.min(ofVerdict.size(), verdict == Verdict.CHANGED ? MAX_CAUSES : MAX_QUERIES);
      for (int i = 0; i < ofVerdict.size(); i++) {
        if (i < shown || isRateInterval(first(ofVerdict.get(i).get(0)))) {
          describe(ofVerdict.get(i), all, lines);
        } else {
          hidden++;
        }
      }
    }
    if (hidden > 0) {
      lines.add("And " + counted(hidden, "more cause") + "; see --all.");
    }
    String newly = sinceBaseline ? "newly " : "";
    lines.add(
        String.format(
            Locale.ROOT,
            "Of %s: %,d %schanged, %,d %sunknown, %,d %s.%s%s",
            counted(judgements.size(), "query"),
            count(Verdict.CHANGED),
            newly,
            count(Verdict.UNKNOWN),
            newly,
            count(Verdict.SAME),
            sinceBaseline ? "no worse than before" : "same",
            found.skipped() == 0 ? "" : " Skipped " + found.skipped() + " of other data sources.",
            found.unread().isEmpty()
                ? ""
                : " Could not read " + counted(found.unread().size(), "source") + "."));
    if (count(Verdict.SAME) > 0) {
      lines.addAll(ASSUMPTIONS);
    }
    return lines;
  }

  private List<List<Judgement>> causes() {
    Map<List<Object>, List<Judgement>> byCause = new LinkedHashMap<>();
    judgements.stream()
        .filter(judgement -> judgement.verdict() != Verdict.SAME)
        .sorted(Judgement.MOST_URGENT_FIRST)
        .flatMap(ImpactReport::withRateInterval)
        .forEach(
            judgement ->
                byCause
                    .computeIfAbsent(
                        List.of(judgement.verdict(), first(judgement).cause()),
                        key -> new ArrayList<>())
                    .add(judgement));
    Comparator<List<Judgement>> byAlerts =
        Comparator.comparingLong(
            group ->
                group.stream()
                    .filter(judgement -> judgement.query().kind() == FoundQuery.Kind.ALERT)
                    .count());
    return byCause.values().stream()
        .sorted(byAlerts.thenComparingInt(List::size).reversed())
        .toList();
  }

  /**
   * One setting mends this for every panel, so it is counted even where it is not the first cause.
   */
  private static Stream<Judgement> withRateInterval(Judgement judgement) {
    Stream<Judgement> also =
        isRateInterval(first(judgement))
            ? Stream.empty()
            : judgement.findings().stream()
                .filter(ImpactReport::isRateInterval)
                .limit(1)
                .map(finding -> new Judgement(judgement.query(), List.of(finding)));
    return Stream.concat(Stream.of(judgement), also);
  }

  private static boolean isRateInterval(Finding finding) {
    return finding.cause().endsWith(RollupCheck.RATE_INTERVAL);
  }

  private static List<String> fixes(List<Judgement> group) {
    Map<Fix, Set<String>> metrics = new LinkedHashMap<>();
    group.stream()
        .map(ImpactReport::first)
        .forEach(
            finding ->
                metrics
                    .computeIfAbsent(finding.fix(), fix -> new TreeSet<>())
                    .add(finding.loss().metric()));
    return metrics.entrySet().stream().map(fix -> fix.getKey().text(fix.getValue())).toList();
  }

  private static void describe(List<Judgement> group, boolean all, List<String> lines) {
    Finding cause = first(group.get(0));
    Map<FoundQuery.Kind, Long> kinds =
        group.stream()
            .collect(
                Collectors.groupingBy(
                    judgement -> judgement.query().kind(), TreeMap::new, Collectors.counting()));
    lines.add(
        "%s: %s (%s)"
            .formatted(
                cause.verdict(),
                cause.cause(),
                kinds.entrySet().stream()
                    .map(kind -> counted(kind.getValue(), kind.getKey().noun()))
                    .collect(Collectors.joining(", "))));
    fixes(group).stream()
        .limit(all ? Long.MAX_VALUE : MAX_QUERIES)
        .forEach(fix -> lines.add("  Fix: " + fix));
    int shown = all ? group.size() : Math.min(group.size(), MAX_QUERIES);
    for (Judgement judgement : group.subList(0, shown)) {
      Finding finding = first(judgement);
      String text =
          judgement.query().text().replaceAll("(?m)^\\s*#.*", "").strip().replaceAll("\\s+", " ");
      lines.add("  " + judgement.query().source());
      lines.add("      " + (all ? text : Ascii.truncate(text, MAX_QUERY_CHARS, "...")));
      lines.add(
          "      "
              + Stream.of(finding.loss().metric(), finding.detail())
                  .filter(part -> !part.isEmpty())
                  .collect(Collectors.joining(": ")));
    }
    if (shown < group.size()) {
      lines.add("  and " + (group.size() - shown) + " more");
    }
    lines.add("");
  }

  private static Finding first(Judgement judgement) {
    return judgement.findings().get(0);
  }

  private static String counted(long count, String noun) {
    return String.format(
        Locale.ROOT, "%,d %s", count, count == 1 ? noun : noun.replaceFirst("y$", "ie") + "s");
  }
}
