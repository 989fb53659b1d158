package dev.weir.common.config;

import com.google.common.base.CharMatcher;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import java.util.Optional;
import java.util.Set;

/** Holds tenants to Mimir's rules, so that the store cannot refuse them later. */
public final class TenantNames {
  /** Joins the tenants among which a label may choose. No tenant's name has it. */
  public static final char SEPARATOR = '|';

  static final Scalar<String> TYPE = Scalars.NON_EMPTY_TEXT.map(TenantNames::check);

  private static final int MAX_BYTES = 150;
  private static final Set<String> RESERVED = Set.of(".", "..", "__mimir_cluster");
  private static final CharMatcher FORBIDDEN =
      CharMatcher.inRange('a', 'z')
          .or(CharMatcher.inRange('A', 'Z'))
          .or(CharMatcher.inRange('0', '9'))
          .or(CharMatcher.anyOf("!-_.*'()"))
          .negate();

  private TenantNames() {}

  /** What is wrong with a name, as the rest of a sentence that does not quote it. */
  public static Optional<String> fault(String tenant) {
    if (tenant.length() > MAX_BYTES) {
      return Optional.of("is longer than " + MAX_BYTES + " bytes");
    }
    int at = FORBIDDEN.indexIn(tenant);
    if (at >= 0) {
      return Optional.of(
          "may hold only letters, digits and !-_.*'(), unlike its character " + (at + 1));
    }
    return RESERVED.contains(tenant) ? Optional.of("is a reserved name") : Optional.empty();
  }

  private static String check(String tenant) {
    Optional<String> fault = fault(tenant);
    if (fault.isPresent()) {
      throw new InvalidValueException(fault.get(), "use a name such as team-a");
    }
    return tenant;
  }
}
