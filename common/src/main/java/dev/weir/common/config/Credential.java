package dev.weir.common.config;

import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One way to be let in. Its file is not opened here, since a process that shares the configuration
 * may not have it.
 *
 * @param username present for basic authentication, empty for a bearer token
 * @param secret present exactly when {@code file} is not
 * @param tenants those it may write to; empty for any
 */
public record Credential(
    Optional<String> username, Optional<Secret> secret, Optional<Path> file, List<String> tenants) {

  private static final Scalar<Secret> TOKEN = HttpValues.HEADER_VALUE.map(Credential::nonEmpty);
  private static final Scalar<Secret> PASSWORD =
      Secret.TYPE.map(password -> new Secret(password.reveal().strip()));
  private static final Scalar<String> TENANT = TenantNames.TYPE.map(Credential::notAGlob);

  static @Nullable Credential readSender(Section section) {
    Credential credential = read(section);
    Optional<List<String>> tenants =
        section.optional(
            "tenants",
            Containers.oneOrMore(TENANT),
            "The tenants it may write to and read. Default: any.");
    if (section.at("tenants").isList() && section.at("tenants").items().isEmpty()) {
      section.report("tenants", "is empty", "name a tenant, or remove the key to allow any");
    }
    return credential == null
        ? null
        : new Credential(
            credential.username, credential.secret, credential.file, tenants.orElse(List.of()));
  }

  static @Nullable Credential read(Section section) {
    Credential bearer = bearer(section);
    Optional<Credential> basic =
        section.optional(
            "basic_auth", Containers.section(Credential::basic), "HTTP basic authentication.");
    requireOne(section, "bearer_token", "bearer_token_file", "basic_auth");
    return basic.orElse(bearer);
  }

  static @Nullable Credential readBearer(Section section) {
    Credential bearer = bearer(section);
    requireOne(section, "bearer_token", "bearer_token_file");
    return bearer;
  }

  private static @Nullable Credential bearer(Section section) {
    return of(
        Optional.empty(),
        section.optional("bearer_token", TOKEN, "A bearer token."),
        section.optional(
            "bearer_token_file", Scalars.PATH, "A file of bearer tokens, one on each line."));
  }

  private static @Nullable Credential basic(Section section) {
    String username = section.required("username", Scalars.NON_EMPTY_TEXT, "The user's name.");
    Optional<Secret> password = section.optional("password", PASSWORD, "The password.");
    Optional<Path> file =
        section.optional("password_file", Scalars.PATH, "A file of passwords, one on each line.");
    requireOne(section, "password", "password_file");
    if (username != null && username.contains(":")) {
      section.report("username", "has a colon", "put what follows the colon in password");
    }
    return username == null ? null : of(Optional.of(username), password, file);
  }

  private static @Nullable Credential of(
      Optional<String> username, Optional<Secret> secret, Optional<Path> file) {
    return secret.isPresent() == file.isPresent()
        ? null
        : new Credential(username, secret, file, List.of());
  }

  private static void requireOne(Section section, String... keys) {
    List<String> given = Stream.of(keys).filter(section::has).toList();
    if (given.isEmpty()) {
      section.report(keys[0], "is missing", "add one of " + String.join(", ", keys));
    } else if (given.size() > 1) {
      section.report(given.get(1), "is given beside " + given.get(0), "keep one of the two");
    }
  }

  private static Secret nonEmpty(Secret token) {
    if (token.reveal().isEmpty()) {
      throw new InvalidValueException(
          "is empty", "give a token, such as openssl rand -hex 32 prints");
    }
    return token;
  }

  /** Mimir allows a star in a name, but whoever writes one here means a pattern. */
  private static String notAGlob(String tenant) {
    if (tenant.contains("*")) {
      throw new InvalidValueException(
          "looks like a glob, but tenants are named in full",
          "list them, or remove the key to allow any");
    }
    return tenant;
  }
}
