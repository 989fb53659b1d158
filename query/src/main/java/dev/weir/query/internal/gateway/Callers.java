package dev.weir.query.internal.gateway;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import dev.weir.common.auth.Keyring;
import dev.weir.common.config.Config;
import dev.weir.common.config.Credential;
import dev.weir.common.config.TenantNames;
import dev.weir.query.internal.gateway.api.ApiException.Kind;
import dev.weir.query.internal.gateway.http.HopHeaders;
import dev.weir.query.internal.gateway.record.QueryRecord;
import dev.weir.query.internal.gateway.store.StoreSession;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Lets in those whom {@code auth.senders} names, each for its own tenants. */
final class Callers {
  private static final int MAX_NAME_CHARS = 100;
  private static final int MAX_TENANTS = 100;
  // All that a credential with tenants may pass on: some stores take a tenant from other headers.
  private static final Pattern HARMLESS =
      Pattern.compile(
          "(?i)accept.*|cache-control|fromalert|origin|traceparent|tracestate|uber-trace-id|user-agent|x-(dashboard|datasource|panel|query-group|request|rule)-.*|x-grafana-user");

  private final Keyring keyring;
  private final Optional<String> fallback;

  /** The exception's message is fit to show as it is. */
  Callers(Config config) throws IOException {
    keyring = Keyring.load(config.auth().senders());
    fallback = config.tenant().fallback();
  }

  Caller identify(HttpHeaders headers, String address) {
    Optional<Credential> credential =
        keyring.isOpen() ? Optional.empty() : Optional.of(prove(headers));
    List<String> allowed = credential.map(Credential::tenants).orElse(List.of());
    String tenant = tenant(headers.getAll(StoreSession.TENANT), allowed);
    String dashboard = name(headers, "X-Dashboard-UID");
    String panel = name(headers, "X-Panel-Id");
    String person = name(headers, "X-Grafana-User");
    boolean alert =
        Boolean.parseBoolean(name(headers, "FromAlert")) || headers.contains("X-Rule-Uid");
    boolean manual =
        !alert
            && (!(dashboard + panel + person).isEmpty()
                || name(headers, "User-Agent").startsWith("Mozilla/"));
    String user =
        Stream.of(person, dashboard, credential.flatMap(Credential::username).orElse(""), address)
            .filter(name -> !name.isEmpty())
            .findFirst()
            .orElse("");
    return new Caller(
        new QueryRecord.Asker(tenant, dashboard, panel, alert),
        String.join("\n", tenant, alert ? "alert" : manual ? "manual" : "automated", user),
        manual,
        forwarded(headers, !allowed.isEmpty()));
  }

  private Credential prove(HttpHeaders headers) {
    List<String> shown = headers.getAll(Keyring.HEADER);
    return keyring
        .find(shown)
        .orElseThrow(
            () ->
                Kind.UNAUTHENTICATED.because(
                    shown.isEmpty()
                        ? "send a bearer token or basic credentials in the Authorization header"
                        : "the credentials are not accepted"));
  }

  /** Mimir reads several tenants at once when they are joined by {@code |}. */
  private String tenant(List<String> values, List<String> allowed) {
    if (Set.copyOf(values).size() > 1) {
      throw Kind.BAD_DATA.because("X-Scope-OrgID is given more than once");
    } else if (values.isEmpty() || values.get(0).isEmpty()) {
      return allowed.isEmpty() ? fallback.orElse("") : onlyOne(allowed);
    }
    List<String> named =
        Splitter.on(TenantNames.SEPARATOR).limit(MAX_TENANTS).splitToList(values.get(0));
    for (String tenant : named) {
      Optional<String> fault =
          tenant.isEmpty() ? Optional.of("has an empty name") : TenantNames.fault(tenant);
      if (fault.isPresent()) {
        throw Kind.BAD_DATA.because("X-Scope-OrgID " + fault.get());
      } else if (!allowed.isEmpty() && !allowed.contains(tenant)) {
        throw Kind.FORBIDDEN.because("this credential may not read the tenant in X-Scope-OrgID");
      }
    }
    return values.get(0);
  }

  private String onlyOne(List<String> allowed) {
    return allowed.size() == 1
        ? allowed.get(0)
        : fallback
            .filter(allowed::contains)
            .orElseThrow(
                () ->
                    Kind.FORBIDDEN.because(
                        "this credential has several tenants; name one in X-Scope-OrgID"));
  }

  /** Where the gateway asks for no credential, the client's is meant for the store. */
  private HttpHeaders forwarded(HttpHeaders headers, boolean restricted) {
    Predicate<String> ofOneHop = HopHeaders.of(headers.getAll("Connection"));
    HttpHeaders forwarded = new DefaultHttpHeaders();
    headers.forEach(
        header -> {
          String name = header.getKey();
          if (!ofOneHop.test(name) && (!restricted || HARMLESS.matcher(name).matches())) {
            forwarded.add(name, header.getValue());
          }
        });
    forwarded.remove(StoreSession.TENANT);
    return keyring.isOpen() ? forwarded : forwarded.remove(Keyring.HEADER);
  }

  private static String name(HttpHeaders headers, String header) {
    return Ascii.truncate(headers.get(header, ""), MAX_NAME_CHARS, "");
  }
}
