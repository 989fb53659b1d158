package dev.weir.router.request;

import dev.weir.common.config.TenantNames;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Decides whose a request is, from its headers and before its body is read. */
@FunctionalInterface
public interface Tenants {
  String HEADER = "x-scope-orgid";

  /** Believes the header. */
  Tenants FROM_HEADER = headers -> named(headers.apply(HEADER));

  /**
   * Returns the tenant; "" for none; or several joined by {@code |}, for a label to choose from.
   * {@code headers} gives the values of a lower-case name.
   */
  String of(Function<String, List<String>> headers) throws Refusal;

  /** Holds the header's values to Mimir's rules, so that the store cannot refuse them later. */
  static String named(List<String> values) throws Refusal {
    if (values.isEmpty()) {
      return "";
    }
    String tenant = values.get(0);
    if (values.size() > 1 && Set.copyOf(values).size() > 1) {
      throw invalid("is given more than once");
    }
    Optional<String> fault = TenantNames.fault(tenant);
    if (fault.isPresent()) {
      throw invalid(fault.get());
    }
    return tenant;
  }

  private static Refusal invalid(String fault) {
    return new Refusal(Refusal.Kind.INVALID_TENANT, "X-Scope-OrgID " + fault);
  }
}
