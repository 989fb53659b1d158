package dev.weir.router.request;

import com.google.common.base.CharMatcher;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** Decides whose a request is, from its headers and before its body is read. */
@FunctionalInterface
public interface Tenants {
  String HEADER = "x-scope-orgid";

  /** Believes the header. */
  Tenants FROM_HEADER = headers -> named(headers.apply(HEADER));

  /** Returns the tenant, or "" for none. {@code headers} gives the values of a lower-case name. */
  String of(Function<String, List<String>> headers) throws Refusal;

  /** Holds the header's values to Mimir's rules, so that the store cannot refuse them later. */
  static String named(List<String> values) throws Refusal {
    if (values.isEmpty()) {
      return "";
    }
    String tenant = values.get(0);
    int maxBytes = 150;
    if (values.size() > 1 && Set.copyOf(values).size() > 1) {
      throw invalid("is given more than once");
    }
    if (tenant.length() > maxBytes) {
      throw invalid("is longer than " + maxBytes + " bytes");
    }
    for (int i = 0; i < tenant.length(); i++) {
      char c = tenant.charAt(i);
      boolean alphanumeric = CharMatcher.ascii().matches(c) && Character.isLetterOrDigit(c);
      if (!alphanumeric && "!-_.*'()".indexOf(c) < 0) {
        throw invalid(
            "may hold only letters, digits and !-_.*'(), unlike its character " + (i + 1));
      }
    }
    if (tenant.equals(".") || tenant.equals("..") || tenant.equals("__mimir_cluster")) {
      throw invalid("is a reserved name");
    }
    return tenant;
  }

  private static Refusal invalid(String fault) {
    return new Refusal(Refusal.Kind.INVALID_TENANT, "X-Scope-OrgID " + fault);
  }
}
