package dev.weir.query.internal.gateway.limit;

import dev.weir.common.config.QueryLimits;
import dev.weir.common.yaml.Durations;
import dev.weir.query.internal.gateway.api.ApiException;
import dev.weir.query.internal.gateway.api.SampleText;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Holds each tenant's automated queries to this gateway's part of the two rates. Safe on any
 * thread.
 */
public final class Rates {
  private static final int MAX_TENANTS = 1000;
  // No tenant's name has a space.
  private static final String OTHERS = "other tenants";

  /** One tenant's use. */
  public record Use(String tenant, RateUse selectors, RateUse dataReads) {}

  private record Pair(RateLimit selectors, RateLimit reads) {
    Pair advance(QueryLimits limits, long nowMillis) {
      long grace = limits.grace().toMillis();
      double none = Double.POSITIVE_INFINITY;
      selectors.advance(nowMillis, share(limits.selectorsPerSecond(), limits).orElse(none), grace);
      reads.advance(nowMillis, share(limits.dataReadsPerSecond(), limits).orElse(none), grace);
      return this;
    }
  }

  private final Map<String, Pair> byTenant = new TreeMap<>();

  /** This gateway's part of a rate. */
  public static Optional<Double> share(Optional<Double> rate, QueryLimits limits) {
    return rate.map(whole -> whole / limits.gateways());
  }

  /** Counts a query, and throws if it must be refused. The time is of a clock that never steps. */
  public synchronized void admit(
      String tenant, int selectors, double reads, QueryLimits limits, long nowMillis) {
    String key = byTenant.size() < MAX_TENANTS || byTenant.containsKey(tenant) ? tenant : OTHERS;
    Pair pair =
        byTenant
            .computeIfAbsent(key, name -> new Pair(new RateLimit(), new RateLimit()))
            .advance(limits, nowMillis);
    boolean selectorsFit = pair.selectors.offer(selectors);
    boolean readsFit = pair.reads.offer(reads);
    if (!selectorsFit) {
      throw refusal("selectors_per_second", limits.selectorsPerSecond(), limits);
    } else if (!readsFit) {
      throw refusal("data_reads_per_second", limits.dataReadsPerSecond(), limits);
    }
    pair.selectors.spend(selectors);
    pair.reads.spend(reads);
  }

  public synchronized List<Use> use(QueryLimits limits, long nowMillis) {
    byTenant.values().forEach(pair -> pair.advance(limits, nowMillis));
    return byTenant.entrySet().stream()
        .map(
            one ->
                new Use(one.getKey(), one.getValue().selectors.use(), one.getValue().reads.use()))
        .toList();
  }

  private static ApiException refusal(String key, Optional<Double> rate, QueryLimits limits) {
    return ApiException.Kind.TOO_MANY_REQUESTS.because(
        "automated queries have been over query.limits.%s (%s) for more than %s; run them less often, or select less"
            .formatted(key, SampleText.format(rate.orElse(0.0)), Durations.format(limits.grace())));
  }
}
