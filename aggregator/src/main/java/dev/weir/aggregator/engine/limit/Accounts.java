package dev.weir.aggregator.engine.limit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.weir.common.hash.Hashes;
import dev.weir.common.limits.SeriesLimits;
import java.util.HashMap;
import java.util.Map;

/**
 * Says who may have more. Every figure follows from the outputs and rows that are held, so loading
 * a checkpoint restores it.
 *
 * <p>Memory is shared so that no flood takes the last of it: a tenant may grow only while it leaves
 * an eighth of its own size free, and a metric must leave as much again for its tenant's others. A
 * new metric is judged as if it were half of its tenant, so a flood of names leaves room too.
 */
public final class Accounts {
  private static final int RESERVE_DIVISOR = 8;
  // An account, its entry in a map, and the metric with a help text of the usual length.
  private static final int ACCOUNT_BYTES = 800;
  // One for each bound of a histogram that arrives as separate series.
  private static final int MAX_OVERFLOW_SERIES_PER_METRIC = 1024;
  private static final int MIN_OVERFLOW_SERIES_PER_TENANT = 1000;

  private final Account total = new Account("", 0, null);
  private final Map<String, Account> tenants = new HashMap<>();
  private final Map<Key, Account> metrics = new HashMap<>();
  private SeriesLimits limits = SeriesLimits.NONE;
  private int ringSize = 1;
  private int ringIndex;

  private record Key(String tenant, String name) {}

  /** The limits are the cluster's, and this aggregator enforces an even part of each. */
  public void limit(SeriesLimits newLimits, int newRingSize, int newRingIndex) {
    limits = newLimits;
    ringSize = newRingSize;
    ringIndex = newRingIndex;
    tenants.values().forEach(this::limitTenant);
    metrics.values().forEach(this::limitMetric);
  }

  /** See {@link Account#isOfFirstRelease}. Every output must settle its account after a change. */
  public void reckonAsFirstRelease(boolean first) {
    total.ofFirstRelease = first;
  }

  public SeriesLimits limits() {
    return limits;
  }

  public long bytes() {
    return total.bytes();
  }

  /** What {@link #bytes} would be if every output had its own labels. */
  public long unsharedBytes() {
    return total.unsharedBytes();
  }

  /**
   * A metric's account. One without outputs is not kept, and holds until the next {@link #join}.
   */
  public Account of(String tenant, String name) {
    Account known = metrics.get(new Key(tenant, name));
    if (known != null) {
      return known;
    }
    Account owner = tenants.get(tenant);
    if (owner == null) {
      owner = new Account(tenant, Hashes.of(tenant.getBytes(UTF_8)), total);
      limitTenant(owner);
    }
    Account account =
        new Account(name, Hashes.combine(owner.hash, Hashes.of(name.getBytes(UTF_8))), owner);
    limitMetric(account);
    return account;
  }

  /** Notes that the account has one more output. */
  public void join(Account account) {
    Account tenant = tenantOf(account);
    if (account.members++ == 0) {
      metrics.put(new Key(tenant.name, account.name), account);
      account.charge(ACCOUNT_BYTES + account.name.length());
      if (tenant.members++ == 0) {
        tenants.put(tenant.name, tenant);
      }
    }
  }

  public void leave(Account account) {
    Account tenant = tenantOf(account);
    if (--account.members == 0) {
      metrics.remove(new Key(tenant.name, account.name));
      account.charge(-ACCOUNT_BYTES - account.name.length());
      if (--tenant.members == 0) {
        tenants.remove(tenant.name);
      }
    }
  }

  public boolean hasRoomForSeries(Account account) {
    Account tenant = tenantOf(account);
    return account.series() < account.maxSeries && tenant.series() < tenant.maxSeries;
  }

  /** Overflow series are bounded too, since names and {@code le} can explode as well. */
  public boolean hasRoomForOverflowSeries(Account account) {
    Account tenant = tenantOf(account);
    return account.overflowSeries() < MAX_OVERFLOW_SERIES_PER_METRIC
        && tenant.overflowSeries() < Math.max(MIN_OVERFLOW_SERIES_PER_TENANT, tenant.maxSeries / 10)
        && (account.members == 0
            ? hasMemory(account)
            : free() > tenant.bytes() / (2 * RESERVE_DIVISOR));
  }

  public boolean hasMemory(Account account) {
    long tenantBytes = tenantOf(account).bytes();
    long metricBytes = account.members == 0 ? tenantBytes / 2 : account.bytes();
    return free() > (tenantBytes + metricBytes) / RESERVE_DIVISOR;
  }

  /** Whether its outputs may get larger, which goes on a little after new ones are refused. */
  public boolean hasMemoryToGrow(Account account) {
    return free() > (tenantOf(account).bytes() + account.bytes() * 3 / 4) / RESERVE_DIVISOR;
  }

  /** Whether every account would still have memory after this much more was taken. */
  public boolean allHaveMemoryAfter(long moreBytes) {
    return free() - moreBytes > 2 * (total.bytes() + moreBytes) / RESERVE_DIVISOR;
  }

  private long free() {
    return limits.memoryBytes() - total.bytes();
  }

  private void limitTenant(Account tenant) {
    tenant.maxSeries = part(limits.ofTenant(tenant.name), tenant.hash);
  }

  private void limitMetric(Account metric) {
    metric.maxSeries = part(limits.ofMetric(tenantOf(metric).name, metric.name), metric.hash);
  }

  /** The parts add up to the limit; the hash says which aggregators get the remainder. */
  private long part(long limit, long hash) {
    return (limit + (Math.floorMod(hash, ringSize) + ringIndex) % ringSize) / ringSize;
  }

  static Account tenantOf(Account metric) {
    return requireNonNull(metric.parent);
  }
}
