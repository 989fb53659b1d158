package dev.weir.common.rules;

import dev.weir.common.frame.SampleType;
import dev.weir.common.labels.Labels;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Everything that decides whether one rule applies, in a form that is quick to test. */
final class Condition {
  /** Stands for the tenant where filters are listed; no label can have this name. */
  static final String TENANT = "(tenant)";

  private static final Glob ANY = Glob.parse("*");

  private final Match match;
  private final @Nullable Glob tenant;
  private final long untilMillis;
  private final Filter[] onName;
  private final Filter[] onOthers;

  Condition(Rule rule) {
    match = rule.match();
    tenant = rule.tenant().orElse(null);
    untilMillis = rule.untilMillis();
    List<Filter> filters = new ArrayList<>(match.filters());
    rule.requiredLabels().forEach(label -> filters.add(new Filter(label, ANY, false)));
    onName =
        filters.stream()
            .filter(filter -> filter.label().equals(Labels.NAME))
            .toArray(Filter[]::new);
    onOthers =
        filters.stream()
            .filter(filter -> !filter.label().equals(Labels.NAME))
            .toArray(Filter[]::new);
  }

  /** Returns the filters on labels and on the tenant. */
  List<Filter> filters() {
    List<Filter> filters = new ArrayList<>(List.of(onName));
    filters.addAll(List.of(onOthers));
    if (tenant != null) {
      filters.add(new Filter(TENANT, tenant, false));
    }
    return filters;
  }

  boolean fitsMetric(
      Labels labels, byte[] tenantId, Source source, SampleType type, long nowMillis) {
    return nowMillis < untilMillis
        && match.admits(source, type)
        && (tenant == null || (tenantId.length > 0 && tenant.matches(tenantId, 0, tenantId.length)))
        && all(onName, labels);
  }

  boolean fitsOtherLabels(Labels labels) {
    return all(onOthers, labels);
  }

  private static boolean all(Filter[] filters, Labels labels) {
    for (Filter filter : filters) {
      if (!filter.matches(labels)) {
        return false;
      }
    }
    return true;
  }
}
