package dev.weir.common.config;

import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The credentials of a {@code remote_write} entry. At most one of the three is present. */
public record StoreAuth(
    Optional<Basic> basic, Optional<Secret> bearerToken, Optional<Path> bearerTokenFile) {

  /** With neither password, it is empty. */
  public record Basic(String username, Optional<Secret> password, Optional<Path> passwordFile) {
    static @Nullable Basic read(Section section) {
      String username = section.required("username", Scalars.NON_EMPTY_TEXT, "The user's name.");
      Optional<Secret> password = section.optional("password", Secret.TYPE, "The password.");
      Optional<Path> file =
          section.optional(
              "password_file", Scalars.PATH, "A file with the password, read for every request.");
      if (password.isPresent() && file.isPresent()) {
        section.report("password_file", "is given beside password", "keep one of the two");
      }
      if (username != null && username.contains(":")) {
        section.report("username", "has a colon", "put what follows the colon in password");
      }
      return username == null ? null : new Basic(username, password, file);
    }
  }

  /** Reads its keys from the entry itself. */
  static StoreAuth read(Section entry) {
    return new StoreAuth(
        entry.optional("basic_auth", Containers.section(Basic::read), "HTTP basic authentication."),
        entry.optional("bearer_token", HttpValues.HEADER_VALUE, "A bearer token."),
        entry.optional(
            "bearer_token_file",
            Scalars.PATH,
            "A file with a bearer token, read for every request."));
  }
}
