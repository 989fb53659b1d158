package dev.weir.common.config;

import com.google.common.net.UrlEscapers;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.net.URI;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Where a request to a store names its tenant.
 *
 * @param header empty if only the URL's path does
 * @param fallback the tenant of samples that have none; empty for none
 */
public record StoreTenancy(Optional<String> header, String fallback) {
  private static final String PLACEHOLDER = "{tenant}";
  // A URI cannot hold braces.
  private static final String ENCODED = "%7Btenant%7D";

  static final StoreTenancy USUAL = new StoreTenancy(Optional.of("X-Scope-OrgID"), "");

  /** A URL whose path may have the placeholder. */
  static final Scalar<URI> URL = Scalars.text(StoreTenancy::parseUrl).secret();

  /** The tenant to name for samples of this one, which may be empty. */
  public String orFallback(String tenant) {
    return tenant.isEmpty() ? fallback : tenant;
  }

  /** The store's URL, with the tenant in place of any placeholder. */
  public URI urlFor(URI url, String tenant) {
    String segment = UrlEscapers.urlPathSegmentEscaper().escape(orFallback(tenant));
    return isInPath(url) ? URI.create(url.toString().replace(ENCODED, segment)) : url;
  }

  static StoreTenancy read(Section entry, @Nullable URI url) {
    Optional<String> header =
        entry.optional(
            "tenant_header",
            HttpValues.HEADER_NAME,
            "The header that names the tenant. Default: X-Scope-OrgID, or none if the url has {tenant}.");
    String fallback =
        entry
            .optional("default_tenant", TenantNames.TYPE, "The tenant of samples that have none.")
            .orElse("");
    if (header.filter("Authorization"::equalsIgnoreCase).isPresent()) {
      entry.report("tenant_header", "is the header for credentials", "name another");
    }
    if (url == null || !isInPath(url)) {
      return new StoreTenancy(header.or(USUAL::header), fallback);
    }
    if (!entry.has("default_tenant")) {
      entry.report(
          "default_tenant",
          "is missing, so samples without a tenant would have no URL",
          "add it; VictoriaMetrics's usual tenant is \"0\"");
    }
    return new StoreTenancy(header, fallback);
  }

  private static boolean isInPath(URI url) {
    return url.getRawPath().contains(ENCODED);
  }

  private static URI parseUrl(String text) {
    URI url = HttpValues.URL.parse(text.replace(PLACEHOLDER, ENCODED));
    if (text.contains(PLACEHOLDER) && !isInPath(url)) {
      throw new InvalidValueException(
          "has {tenant} outside its path", "move it there, or use tenant_header");
    }
    return url;
  }
}
