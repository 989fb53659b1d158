package dev.weir.common.warning.internal;

import static java.util.Comparator.comparingLong;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import dev.weir.common.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One process's warnings about metrics. Each is counted, logged once with its fix, and listed for
 * the page while it goes on. Safe on any thread. It is neither saved nor asked, so the engine may
 * raise warnings without replay depending on them.
 *
 * <p>Raising a known warning allocates nothing, given strings that are at hand:
 *
 * <pre>{@code
 * drops.warnings().raise(WarningKind.DIP, info.tenant(), info.family(), "");
 * }</pre>
 */
public final class Warnings {
  /** How long a warning is listed after it was last raised. */
  public static final long LISTED_MILLIS = 5 * 60_000;

  /** Of each kind. Further ones are only counted, until some have ceased. */
  static final int MAX_METRICS = 200;

  private static final Logger LOG = LoggerFactory.getLogger(Warnings.class);
  private static final int MAX_TEXT_CHARS = 300;
  private static final long CEASED = Long.MIN_VALUE / 2;

  /**
   * A warning that is going on.
   *
   * @param tenant empty for none
   */
  public record Warning(String tenant, String metric, String detail, long sinceMillis) {}

  private static final class Entry {
    volatile Warning warning;
    volatile long raisedMillis;

    Entry(Warning warning) {
      this.warning = warning;
      raisedMillis = warning.sinceMillis();
    }

    boolean isListed(long nowMillis) {
      return Math.abs(nowMillis - raisedMillis) < LISTED_MILLIS;
    }
  }

  private static final class OfKind {
    final LongAdder total = new LongAdder();
    final Map<String, Map<String, Entry>> byTenant = new ConcurrentHashMap<>();
    // When it was last found full. It is not searched for room again for a while.
    volatile long fullMillis = CEASED;

    @Nullable Entry find(String tenant, String metric) {
      Map<String, Entry> byMetric = byTenant.get(tenant);
      return byMetric == null ? null : byMetric.get(metric);
    }

    Stream<Entry> entries() {
      return byTenant.values().stream().flatMap(byMetric -> byMetric.values().stream());
    }
  }

  private final Clock clock;
  private final List<OfKind> kinds = new ArrayList<>();

  public Warnings(Clock clock) {
    this.clock = clock;
    Stream.of(WarningKind.values()).forEach(kind -> kinds.add(new OfKind()));
  }

  /** {@code detail} says in a few words what was seen, or is empty. The first one is kept. */
  public void raise(WarningKind kind, String tenant, String metric, String detail) {
    OfKind table = kinds.get(kind.ordinal());
    table.total.increment();
    long nowMillis = clock.millis();
    Entry entry = table.find(tenant, metric);
    if (entry == null) {
      if (Math.abs(nowMillis - table.fullMillis) > LISTED_MILLIS) {
        add(kind, new Warning(tenant, metric, plain(detail), nowMillis));
      }
    } else if (entry.raisedMillis != nowMillis) {
      if (!entry.isListed(nowMillis)) {
        entry.warning = new Warning(tenant, metric, plain(detail), nowMillis);
      }
      entry.raisedMillis = nowMillis;
    }
  }

  /** Takes a warning off the list, as when its cause is known to be gone. */
  public void withdraw(WarningKind kind, String tenant, String metric) {
    Entry entry = kinds.get(kind.ordinal()).find(tenant, metric);
    if (entry != null) {
      entry.raisedMillis = CEASED;
    }
  }

  /** After a reload, only what is raised again is listed, so that a fix shows at once. */
  public void withdrawAll() {
    for (OfKind table : kinds) {
      table.entries().forEach(entry -> entry.raisedMillis = CEASED);
      table.fullMillis = CEASED;
    }
  }

  /** How often the kind has been raised. */
  public long total(WarningKind kind) {
    return kinds.get(kind.ordinal()).total.sum();
  }

  /** Oldest first. */
  public List<Warning> current(WarningKind kind) {
    long nowMillis = clock.millis();
    return kinds
        .get(kind.ordinal())
        .entries()
        .filter(entry -> entry.isListed(nowMillis))
        .map(entry -> entry.warning)
        .sorted(comparingLong(Warning::sinceMillis).thenComparing(Warning::metric))
        .toList();
  }

  private synchronized void add(WarningKind kind, Warning warning) {
    OfKind table = kinds.get(kind.ordinal());
    if (table.find(warning.tenant(), warning.metric()) != null
        || !makeRoom(table, warning.sinceMillis())) {
      return;
    }
    table
        .byTenant
        .computeIfAbsent(warning.tenant(), tenant -> new ConcurrentHashMap<>())
        .put(warning.metric(), new Entry(warning));
    LOG.warn(
        "Check {}{}{} ({}). {} {} {}",
        plain(warning.metric()),
        warning.tenant().isEmpty() ? "" : " of tenant " + plain(warning.tenant()),
        warning.detail().isEmpty() ? "" : ": " + warning.detail(),
        kind.label(),
        kind.meaning(),
        kind.fix(),
        kind.rule(plain(warning.tenant()), plain(warning.metric())));
  }

  private static boolean makeRoom(OfKind table, long nowMillis) {
    if (table.entries().count() < MAX_METRICS) {
      return true;
    }
    table.byTenant.values().forEach(of -> of.values().removeIf(old -> !old.isListed(nowMillis)));
    table.byTenant.values().removeIf(Map::isEmpty);
    boolean room = table.entries().count() < MAX_METRICS;
    table.fullMillis = room ? CEASED : nowMillis;
    return room;
  }

  /** A sender's text must not forge log lines or steer a terminal. */
  private static String plain(String text) {
    return CharMatcher.javaIsoControl()
        .replaceFrom(Ascii.truncate(text, MAX_TEXT_CHARS, "..."), ' ');
  }
}
