package dev.weir.aggregator.engine.limit;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the operator which metrics have lately been past a limit. No result depends on it. */
public final class Overflows {
  private static final Logger LOG = LoggerFactory.getLogger(Overflows.class);
  private static final int MAX_METRICS = 100;

  /**
   * One metric on one aggregator.
   *
   * @param limit the cluster's limit for this metric
   * @param samples folded into its overflow series since it went past a limit
   */
  public record Metric(String tenant, String name, long limit, long samples) {}

  private final Accounts accounts;
  private final Map<Long, Tally> tallies = new HashMap<>();
  private @Nullable Tally last;
  private long samples;

  public Overflows(Accounts accounts) {
    this.accounts = accounts;
  }

  public void count(Account account, long nowMillis) {
    samples++;
    if (last == null || last.account.hash != account.hash) {
      last = tallyOf(account);
    }
    if (last != null) {
      last.samples++;
      last.seenMillis = nowMillis;
    }
  }

  /** Since the process started. */
  public long samples() {
    return samples;
  }

  /** Forgets the metrics that have not overflowed since that time, and lists the others. */
  public List<Metric> since(long millis) {
    tallies.values().removeIf(tally -> tally.seenMillis < millis);
    last = null;
    List<Metric> metrics = new ArrayList<>();
    for (Tally tally : tallies.values()) {
      String tenant = Accounts.tenantOf(tally.account).name;
      String name = tally.account.name;
      metrics.add(
          new Metric(tenant, name, accounts.limits().ofMetric(tenant, name), tally.samples));
    }
    return metrics;
  }

  private @Nullable Tally tallyOf(Account account) {
    Tally tally = tallies.get(account.hash);
    if (tally == null && tallies.size() < MAX_METRICS) {
      tally = new Tally(account);
      tallies.put(account.hash, tally);
      String tenant = Accounts.tenantOf(account).name;
      LOG.warn(
          "New series of {}{} now fold into its weir_overflow series: {}",
          account.name,
          tenant.isEmpty() ? "" : " in tenant " + tenant,
          cause(account));
    }
    return tally;
  }

  private String cause(Account account) {
    if (accounts.hasRoomForSeries(account)) {
      return "it has all the memory that it may";
    }
    return account.series() >= account.maxSeries
        ? "the metric is at its series limit"
        : "the tenant is at its series limit";
  }

  private static final class Tally {
    final Account account;
    long samples;
    long seenMillis;

    Tally(Account account) {
      this.account = account;
    }
  }
}
