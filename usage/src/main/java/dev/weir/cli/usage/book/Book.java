package dev.weir.cli.usage.book;

import dev.weir.common.rules.Rule;
import dev.weir.common.usage.Flow;
import dev.weir.common.usage.FlowUsage;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Every account. A flow is entered in each that it belongs to, so the totals stay right when small
 * metrics have to make way for large ones.
 */
public final class Book {
  /** What an account is of. */
  public enum Kind {
    METRIC,
    TENANT,
    GROUP,
    RULE,
    POOL
  }

  /** Only a metric has a tenant. */
  public record Key(Kind kind, String tenant, String name) {}

  private static final long HOUR_MILLIS = 3_600_000;

  private final long budgetBytes;
  private final long generationMillis;
  private final Account total = new Account();
  private final Map<Key, Account> accounts = new HashMap<>();
  private long bytes;
  private long generationEndMillis;
  private long hour;
  private int generationsSinceFull = DistinctWindow.GENERATIONS;

  /** A series is remembered for at least {@code activeMillis}, and at most half as long again. */
  public Book(long budgetBytes, long activeMillis, long nowMillis) {
    this.budgetBytes = budgetBytes;
    generationMillis = Math.max(1, activeMillis / (DistinctWindow.GENERATIONS - 1));
    generationEndMillis = nowMillis + generationMillis;
    hour = nowMillis / HOUR_MILLIS;
  }

  public void enter(FlowUsage usage, Span span) {
    enter(usage, span, List.of());
  }

  /** The rules tell what becomes of a histogram's or a summary's parts. */
  public void enter(FlowUsage usage, Span span, List<Rule> rules) {
    Flow flow = usage.flow();
    Key metric = new Key(Kind.METRIC, flow.tenant(), flow.metric());
    int known = accounts.get(metric) instanceof MetricAccount account ? account.width() : 1;
    // A flow without a name is of many metrics, and has the width of the widest.
    Widths widths =
        new Widths(flow.metric().isEmpty() ? 1 : Math.max(known, usage.width()), usage, rules);
    Consumer<Account> whole =
        account -> {
          account.addInputs(usage, widths, span);
          usage.views().stream()
              .filter(view -> !view.view().isPreview())
              .forEach(view -> account.addOutputs(usage, view, widths, span));
        };
    whole.accept(total);
    change(new Key(Kind.TENANT, "", flow.tenant()), whole);
    change(new Key(Kind.GROUP, "", flow.group()), whole);
    if (!flow.pool().isEmpty()) {
      change(new Key(Kind.POOL, "", flow.pool()), whole);
    }
    if (flow.metric().isEmpty()) {
      generationsSinceFull = 0;
    } else {
      change(metric, whole);
    }
    enterRules(usage, widths, span);
    if (bytes > budgetBytes) {
      evict();
    }
  }

  /** Forgets what has become too old. */
  public void advance(long nowMillis) {
    for (int i = 0; i < DistinctWindow.GENERATIONS && nowMillis >= generationEndMillis; i++) {
      generationEndMillis += generationMillis;
      generationsSinceFull = Math.min(generationsSinceFull + 1, DistinctWindow.GENERATIONS);
      changeAll(Account::age);
    }
    // After a long pause, or a step of the clock either way.
    if (nowMillis >= generationEndMillis || generationEndMillis - nowMillis > generationMillis) {
      generationEndMillis = nowMillis + generationMillis;
    }
    for (long passed = Math.min(2, nowMillis / HOUR_MILLIS - hour); passed > 0; passed--) {
      changeAll(Account::nextHour);
    }
    hour = nowMillis / HOUR_MILLIS;
  }

  public Account total() {
    return total;
  }

  public void forEach(Kind kind, BiConsumer<Key, Account> action) {
    accounts.forEach(
        (key, account) -> {
          if (key.kind() == kind) {
            action.accept(key, account);
          }
        });
  }

  /** Whether small accounts have lately been left out, here or in a router. */
  public boolean wasFull() {
    return generationsSinceFull < DistinctWindow.GENERATIONS;
  }

  public long bytes() {
    return bytes;
  }

  private void enterRules(FlowUsage usage, Widths widths, Span span) {
    List<String> rules = new ArrayList<>(usage.flow().rules());
    if (usage.views().stream().anyMatch(view -> view.view().rule().isEmpty())) {
      rules.add("");
    }
    for (String rule : rules) {
      Predicate<FlowUsage.Outputs> own = view -> view.view().rule().equals(rule);
      change(
          new Key(Kind.RULE, "", rule),
          account -> {
            account.addInputs(usage, widths, span);
            usage.views().stream()
                .filter(own)
                .forEach(view -> account.addOutputs(usage, view, widths, span));
          });
    }
  }

  private void change(Key key, Consumer<Account> change) {
    Account account = accounts.get(key);
    if (account == null) {
      account = key.kind() == Kind.METRIC ? new MetricAccount() : new Account();
      accounts.put(key, account);
    } else {
      bytes -= bytesOf(key, account);
    }
    change.accept(account);
    bytes += bytesOf(key, account);
  }

  private void changeAll(Consumer<Account> change) {
    change.accept(total);
    accounts.values().forEach(change);
    accounts.values().removeIf(Account::isEmpty);
    bytes = 0;
    accounts.forEach((key, account) -> bytes += bytesOf(key, account));
  }

  /** Frees a quarter at a time, so that the sorting is rare. */
  private void evict() {
    List<Map.Entry<Key, Account>> lightestFirst = new ArrayList<>();
    accounts.forEach((key, account) -> lightestFirst.add(Map.entry(key, account)));
    lightestFirst.sort(Comparator.comparingLong(entry -> entry.getValue().weight()));
    for (int i = 0; i < lightestFirst.size() && bytes > budgetBytes / 4 * 3; i++) {
      Map.Entry<Key, Account> lightest = lightestFirst.get(i);
      accounts.remove(lightest.getKey());
      bytes -= bytesOf(lightest.getKey(), lightest.getValue());
      if (lightest.getValue().isActive()) {
        generationsSinceFull = 0;
      }
    }
  }

  private static long bytesOf(Key key, Account account) {
    return account.bytes() + key.tenant().length() + key.name().length();
  }
}
