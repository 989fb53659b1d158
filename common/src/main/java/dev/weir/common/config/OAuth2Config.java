package dev.weir.common.config;

import dev.weir.common.tls.TlsConfig;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The {@code oauth2} section of a store: the client credentials grant. It has one of the secrets.
 */
public record OAuth2Config(
    URI tokenUrl,
    String clientId,
    Optional<Secret> clientSecret,
    Optional<Path> clientSecretFile,
    List<String> scopes,
    Map<String, Secret> endpointParams,
    TlsConfig tls) {

  /** The secret as its file holds it now. The exception's message never has its contents. */
  public String currentSecret() throws IOException {
    String secret =
        clientSecretFile.isPresent()
            ? StoreAccess.text(clientSecretFile.get())
            : clientSecret.orElseThrow().reveal();
    if (secret.isBlank()) {
      throw new IOException(
          clientSecretFile.map(Path::toString).orElse("client_secret") + " is empty");
    }
    return secret;
  }

  static @Nullable OAuth2Config read(Section section) {
    URI url = section.required("token_url", HttpValues.URL, "Where tokens are issued.");
    String id = section.required("client_id", Scalars.NON_EMPTY_TEXT, "The client's name there.");
    Optional<Secret> secret =
        section.optional("client_secret", Secret.TYPE, "The client's secret.");
    Optional<Path> file =
        section.optional(
            "client_secret_file", Scalars.PATH, "A file with that, read for every token.");
    List<String> scopes = section.list("scopes", Scalars.NON_EMPTY_TEXT, "The scopes to ask for.");
    Map<String, Secret> params =
        section
            .optional(
                "endpoint_params",
                Containers.map(Scalars.NON_EMPTY_TEXT, Secret.TYPE),
                "Further parameters of the request, such as audience.")
            .orElse(Map.of());
    TlsConfig tls = section.section("tls", TlsConfig::read, "Certificates for an https token_url.");
    if (section.isGiven() && section.has("client_secret") == section.has("client_secret_file")) {
      section.report(
          "client_secret", "or else client_secret_file is needed", "give one of the two");
    }
    if (url != null && url.getUserInfo() != null) {
      section.report("token_url", "has credentials", "put them in client_id and client_secret");
    }
    return url == null || id == null
        ? null
        : new OAuth2Config(url, id, secret, file, scopes, params, tls);
  }

  /** The URL's query may hold a secret. */
  @Override
  public String toString() {
    return "OAuth2Config[" + tokenUrl.getAuthority() + "]";
  }
}
