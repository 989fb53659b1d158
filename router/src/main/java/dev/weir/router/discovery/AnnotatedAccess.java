package dev.weir.router.discovery;

import dev.weir.common.config.Address;
import dev.weir.common.config.ScrapeAccess;
import dev.weir.common.config.ScrapeAccess.Credentials;
import dev.weir.common.config.ScrapeAccess.Tls;
import dev.weir.common.config.ScrapeConfig.Grant;
import dev.weir.common.config.Secret;
import dev.weir.common.tls.TlsConfig;
import dev.weir.common.yaml.Scalars;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * The annotations for credentials, certificates and proxies. They name things of Weir's, so each
 * must be granted to the pod's namespace, by exactly that name, before it is so much as looked at.
 */
record AnnotatedAccess(
    Annotations annotations, List<Grant> grants, Map<String, String> environment) {
  static final String TOKEN = "serviceAccountBearerToken";
  private static final Path ACCOUNT_TOKEN =
      Path.of("/var/run/secrets/kubernetes.io/serviceaccount/token");

  ScrapeAccess read() throws RefusedTarget {
    Optional<Address> proxy = annotations.value("httpProxyURL", ScrapeAccess.PROXY);
    return new ScrapeAccess(credentials(), tls(), granted("httpProxyURL", proxy, Grant::proxies));
  }

  private Optional<Credentials> credentials() throws RefusedTarget {
    Optional<Secret> user = variable("httpBasicAuthUsernameEnvVar");
    Optional<Secret> password = variable("httpBasicAuthPasswordEnvVar");
    Optional<Path> passwordFile = file("httpBasicAuthPasswordFile");
    Optional<Credentials> bearer = bearer();
    if (user.isEmpty() && password.isEmpty() && passwordFile.isEmpty()) {
      return bearer;
    }
    if (user.isEmpty() || bearer.isPresent()) {
      throw RefusedTarget.invalid("basic authentication needs a username, and no bearer token");
    }
    return Optional.of(Credentials.basic(user.get().reveal(), password, passwordFile));
  }

  /** {@link #TOKEN} is a token of the pod's own, or {@code true} to ask for Weir's. */
  private Optional<Credentials> bearer() throws RefusedTarget {
    Optional<Secret> token = variable("httpBearerTokenEnvVar");
    Optional<Path> file = file("httpBearerTokenFile");
    String written = annotations.text(TOKEN).orElse("false");
    if (written.equalsIgnoreCase("true")) {
      file = granted(TOKEN, Optional.of(ACCOUNT_TOKEN), Grant::files);
    } else if (!written.equalsIgnoreCase("false")) {
      token = Optional.of(new Secret(written));
    }
    return token.isEmpty() && file.isEmpty()
        ? Optional.empty()
        : Optional.of(Credentials.bearer(token, file));
  }

  private Optional<Tls> tls() throws RefusedTarget {
    TlsConfig files = new TlsConfig(file("tlsCAFile"), file("tlsCertFile"), file("tlsKeyFile"));
    if (files.certFile().isPresent() != files.keyFile().isPresent()) {
      throw RefusedTarget.invalid("tlsCertFile and tlsKeyFile go together");
    }
    return Optional.of(
        new Tls(
            files,
            annotations.value("tlsServerName", ScrapeAccess.SERVER_NAME),
            annotations.value("tlsInsecureSkipVerify", Scalars.BOOLEAN).orElse(false)));
  }

  private Optional<Path> file(String annotation) throws RefusedTarget {
    return granted(annotation, annotations.value(annotation, Scalars.PATH), Grant::files);
  }

  private Optional<Secret> variable(String annotation) throws RefusedTarget {
    Optional<String> name = granted(annotation, annotations.text(annotation), Grant::variables);
    if (name.isPresent() && !environment.containsKey(name.get())) {
      throw RefusedTarget.invalid("the environment variable " + name.get() + " is not set");
    }
    return name.map(environment::get).map(value -> new Secret(value.strip()));
  }

  private <T> Optional<T> granted(
      String annotation, Optional<T> asked, Function<Grant, List<T>> kind) throws RefusedTarget {
    String namespace = annotations.pod().namespace();
    if (asked.isEmpty()
        || grants.stream()
            .anyMatch(
                grant -> grant.appliesIn(namespace) && kind.apply(grant).contains(asked.get()))) {
      return asked;
    }
    throw new RefusedTarget(
        RefusedTarget.Reason.NOT_GRANTED,
        "%s%s asks for %s, which scrape.pods.grants does not give to its namespace"
            .formatted(annotations.prefix(), annotation, asked.get()));
  }
}
