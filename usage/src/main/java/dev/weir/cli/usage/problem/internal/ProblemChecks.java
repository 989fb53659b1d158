package dev.weir.cli.usage.problem.internal;

import com.google.common.base.Ascii;
import dev.weir.cli.usage.report.Problem;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.warning.internal.WarningKind;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/**
 * Runs a process's checks before each of its reports, and remembers since when each has found
 * something. Safe on any thread.
 */
public final class ProblemChecks {
  // What is counted comes in bursts, such as one in each window.
  private static final long COUNTED_LINGERS_MILLIS = 150_000;
  private static final int MAX_DETAIL_CHARS = 600;
  private static final Set<DropReason> LOSSES =
      EnumSet.of(
          DropReason.OVERLOADED,
          DropReason.SERIES_LIMIT,
          DropReason.INPUT_SERIES_LIMIT,
          DropReason.MEMORY_LIMIT,
          DropReason.DAMAGED_FILE,
          DropReason.QUEUE_FULL,
          DropReason.ROLLUPS_FULL,
          DropReason.SET_ASIDE,
          DropReason.TAKEN_OVER);
  // These were asked for, or have a check of their own.
  private static final Set<DropReason> NO_NEWS =
      EnumSet.of(
          DropReason.RULE,
          DropReason.RELABEL,
          DropReason.UNMATCHED,
          DropReason.SUMMARY_QUANTILE,
          DropReason.NO_STORE,
          DropReason.STORE_DEDUPLICATED,
          DropReason.POOL,
          DropReason.STORE_REJECTED);

  private record Key(ProblemKind kind, String tenant, String subject) {}

  private record Found(String detail, long sinceMillis, long untilMillis) {}

  /** What a check tells its findings to. */
  public final class Findings {
    private final long nowMillis;

    private Findings(long nowMillis) {
      this.nowMillis = nowMillis;
    }

    /** Something that is wrong at this moment. */
    public void add(ProblemKind kind, String subject, String detail) {
      note(new Key(kind, "", subject), detail, nowMillis);
    }

    public void addMetric(ProblemKind kind, String tenant, String name) {
      note(new Key(kind, tenant, name), "", nowMillis);
    }

    /** Something that is wrong if this total has lately grown. */
    public void addIfGrown(ProblemKind kind, String subject, long total, String detail) {
      Key key = new Key(kind, "", subject);
      if (total > Objects.requireNonNullElse(totals.put(key, total), 0L)) {
        note(key, detail, nowMillis + COUNTED_LINGERS_MILLIS);
      }
    }

    private void note(Key key, String detail, long untilMillis) {
      Found before = found.get(key);
      long sinceMillis = before == null ? nowMillis : before.sinceMillis;
      found.put(
          key,
          new Found(Ascii.truncate(detail, MAX_DETAIL_CHARS, "..."), sinceMillis, untilMillis));
    }
  }

  private final Drops drops;
  private final List<Consumer<Findings>> checks = new CopyOnWriteArrayList<>();
  private final Map<Key, Found> found = new HashMap<>();
  private final Map<Key, Long> totals = new HashMap<>();

  public ProblemChecks(Drops drops) {
    this.drops = drops;
    checks.add(this::checkDrops);
  }

  public void add(Consumer<Findings> check) {
    checks.add(check);
  }

  /** Returns what is wrong now, the process's warnings included. */
  public synchronized List<Problem> run(long nowMillis) {
    Findings findings = new Findings(nowMillis);
    checks.forEach(check -> check.accept(findings));
    found
        .values()
        .removeIf(
            old ->
                old.untilMillis < nowMillis
                    || old.untilMillis > nowMillis + COUNTED_LINGERS_MILLIS);
    Map<ProblemKind, List<Problem.Case>> byKind = new EnumMap<>(ProblemKind.class);
    found.forEach(
        (key, each) ->
            byKind
                .computeIfAbsent(key.kind, kind -> new ArrayList<>())
                .add(new Problem.Case(key.subject, key.tenant, each.detail, each.sinceMillis, "")));
    List<Problem> problems = new ArrayList<>();
    byKind.forEach((kind, cases) -> problems.add(kind.of(cases)));
    for (WarningKind kind : WarningKind.values()) {
      List<Problem.Case> cases = warned(kind);
      if (!cases.isEmpty()) {
        problems.add(Problem.of(kind.label(), false, kind.meaning(), kind.fix(), cases));
      }
    }
    return problems;
  }

  private List<Problem.Case> warned(WarningKind kind) {
    return drops.warnings().current(kind).stream()
        .map(
            seen ->
                new Problem.Case(
                    seen.metric(),
                    seen.tenant(),
                    seen.detail(),
                    seen.sinceMillis(),
                    kind.rule(seen.tenant(), seen.metric())))
        .toList();
  }

  private void checkDrops(Findings findings) {
    for (DropReason reason : DropReason.values()) {
      if (!NO_NEWS.contains(reason)) {
        findings.addIfGrown(
            LOSSES.contains(reason) ? ProblemKind.LOSING_SAMPLES : ProblemKind.INVALID_SAMPLES,
            reason.label(),
            drops.total(reason),
            Objects.requireNonNullElse(drops.lastExample(reason), reason.explanation()));
      }
    }
  }
}
