package dev.weir.common.config;

import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.tls.TlsConfig;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** How a target is reached, and with which credentials. */
public record ScrapeAccess(
    Optional<Credentials> credentials, Optional<Tls> tls, Optional<Address> proxy) {
  public static final ScrapeAccess NONE =
      new ScrapeAccess(Optional.empty(), Optional.empty(), Optional.empty());
  public static final Scalar<Address> PROXY = HttpValues.URL.map(ScrapeAccess::proxyAt);
  public static final Scalar<String> SERVER_NAME = Scalars.text(ScrapeAccess::checkServerName);

  /**
   * What goes in the {@code Authorization} header.
   *
   * @param username present for basic authentication, where the secret is the password
   */
  public record Credentials(
      String type, Optional<String> username, Optional<Secret> secret, Optional<Path> secretFile) {
    public static Credentials bearer(Optional<Secret> token, Optional<Path> file) {
      return new Credentials("Bearer", Optional.empty(), token, file);
    }

    public static Credentials basic(String user, Optional<Secret> password, Optional<Path> file) {
      return new Credentials("Basic", Optional.of(user), password, file);
    }

    private static Credentials read(Section section) {
      Credentials credentials =
          new Credentials(
              section.get("type", HttpValues.HEADER_NAME, "Bearer", "The header's first word."),
              Optional.empty(),
              section.optional("credentials", HttpValues.HEADER_VALUE, "What follows it."),
              section.optional(
                  "credentials_file", Scalars.PATH, "A file with that, read for every scrape."));
      if (section.isGiven() && section.has("credentials") == section.has("credentials_file")) {
        section.report("credentials", "or else credentials_file is needed", "give one of the two");
      }
      return credentials;
    }
  }

  /** A {@code tls_config} section. */
  public record Tls(TlsConfig files, Optional<String> serverName, boolean insecureSkipVerify) {
    private static Tls read(Section section) {
      return new Tls(
          TlsConfig.read(section),
          section.optional("server_name", SERVER_NAME, "The name that its certificate must have."),
          section.get(
              "insecure_skip_verify", Scalars.BOOLEAN, "false", "Accepts any certificate."));
    }
  }

  /** Whether a target would learn or gain something that is Weir's. */
  boolean isPrivileged() {
    return credentials.isPresent() || tls.flatMap(given -> given.files().certFile()).isPresent();
  }

  /** Reads its keys from the job itself. */
  static ScrapeAccess read(Section job) {
    StoreAuth auth = StoreAuth.read(job);
    Optional<Credentials> credentials =
        job.optional(
                "authorization", Containers.section(Credentials::read), "The Authorization header.")
            .or(() -> credentialsOf(auth));
    List<String> keys =
        Stream.of("authorization", "basic_auth", "bearer_token", "bearer_token_file")
            .filter(job::has)
            .toList();
    if (keys.size() > 1) {
      job.report(keys.get(0), "has credentials, and so has " + keys.get(1), "keep one of the two");
    }
    return new ScrapeAccess(
        credentials,
        job.optional("tls_config", Containers.section(Tls::read), "Certificates for https."),
        job.optional("proxy_url", PROXY, "An HTTP proxy to scrape through."));
  }

  private static Optional<Credentials> credentialsOf(StoreAuth auth) {
    if (auth.bearerToken().isPresent() || auth.bearerTokenFile().isPresent()) {
      return Optional.of(Credentials.bearer(auth.bearerToken(), auth.bearerTokenFile()));
    }
    return auth.basic().map(b -> Credentials.basic(b.username(), b.password(), b.passwordFile()));
  }

  private static Address proxyAt(URI url) {
    if (!url.getScheme().equals("http") || url.getUserInfo() != null) {
      throw new InvalidValueException(
          "is not a plain HTTP proxy", "write it as in http://proxy:3128, with no password");
    }
    return Address.parse(url.getHost() + ":" + (url.getPort() < 0 ? 80 : url.getPort()));
  }

  private static String checkServerName(String name) {
    if (!name.matches("[A-Za-z0-9.:-]{1,253}")) {
      throw new InvalidValueException(
          "is not a host's name", "use letters, digits, dots and dashes");
    }
    return name;
  }
}
