package dev.weir.router.request;

import dev.weir.common.auth.Keyring;
import dev.weir.common.config.Config;
import dev.weir.common.config.Credential;
import dev.weir.common.config.TenantConfig;
import dev.weir.common.config.TenantNames;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;

/** Lets in the senders that one configuration names, each for its own tenants. */
public final class Doorkeeper implements Tenants {
  private final Keyring keyring;
  private final TenantConfig config;

  /** The exception's message is fit to show as it is. */
  public Doorkeeper(Config config) throws IOException {
    this.keyring = Keyring.load(config.auth().senders());
    this.config = config.tenant();
  }

  @Override
  public String of(Function<String, List<String>> headers) throws Refusal {
    List<String> allowed =
        keyring.isOpen() ? List.of() : identify(headers.apply(Keyring.HEADER)).tenants();
    String named = Tenants.named(headers.apply(HEADER));
    if (allowed.isEmpty() || allowed.contains(named)) {
      return named;
    }
    if (!named.isEmpty()) {
      throw new Refusal(
          Refusal.Kind.FORBIDDEN, "this credential may not write to the tenant in X-Scope-OrgID");
    }
    if (allowed.size() == 1 || config.label().isPresent()) {
      return String.join(String.valueOf(TenantNames.SEPARATOR), allowed);
    }
    return config
        .fallback()
        .filter(allowed::contains)
        .orElseThrow(
            () ->
                new Refusal(
                    Refusal.Kind.FORBIDDEN,
                    "this credential has several tenants; name one in X-Scope-OrgID"));
  }

  private Credential identify(List<String> authorization) throws Refusal {
    return keyring
        .find(authorization)
        .orElseThrow(
            () ->
                new Refusal(
                    Refusal.Kind.UNAUTHENTICATED,
                    authorization.isEmpty()
                        ? "send a bearer token or basic credentials in the Authorization header"
                        : "the credentials are not accepted"));
  }
}
