package dev.weir.common.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.files.SmallFiles;
import dev.weir.common.tls.TlsConfig;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Section;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * How a store is reached, for writing or for reading.
 *
 * @param url without credentials, which have become an {@code Authorization} header
 */
public record StoreAccess(URI url, Map<String, Secret> headers, StoreAuth auth, TlsConfig tls) {
  private static final String AUTHORIZATION = "Authorization";
  private static final int MAX_FILE_BYTES = 64 << 10;

  /**
   * Returns the configured headers, with the credentials as their files hold them now. The
   * exception's message names a file, never its contents.
   */
  public Map<String, String> currentHeaders() throws IOException {
    Map<String, String> current = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    headers.forEach((name, value) -> current.put(name, value.reveal()));
    if (auth.basic().isPresent()) {
      StoreAuth.Basic basic = auth.basic().get();
      String password =
          basic.passwordFile().isPresent()
              ? text(basic.passwordFile().get())
              : basic.password().map(Secret::reveal).orElse("");
      current.put(AUTHORIZATION, basic(basic.username() + ":" + password));
    } else if (auth.bearerToken().isPresent()) {
      current.put(AUTHORIZATION, "Bearer " + auth.bearerToken().get().reveal());
    } else if (auth.bearerTokenFile().isPresent()) {
      current.put(AUTHORIZATION, "Bearer " + token(auth.bearerTokenFile().get()));
    }
    return current;
  }

  /** Reads the keys that stand beside {@code url}. */
  static @Nullable StoreAccess read(Section section, @Nullable URI url) {
    Map<String, Secret> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    section
        .optional(
            "headers",
            Containers.map(HttpValues.HEADER_NAME, HttpValues.HEADER_VALUE),
            "Headers added to every request.")
        .ifPresent(headers::putAll);
    StoreAuth auth = StoreAuth.read(section);
    TlsConfig tls = section.section("tls", TlsConfig::read, "Certificates for an https URL.");
    if (url == null) {
      return null;
    }
    checkOneCredential(section, url, headers);
    if (section.has("tls") && !url.getScheme().equals("https")) {
      section.report("tls", "does nothing for an http:// URL", "start the url with https://");
    }
    String user = url.getUserInfo();
    if (user != null) {
      headers.put(AUTHORIZATION, new Secret(basic(user.contains(":") ? user : user + ":")));
    }
    return new StoreAccess(
        HttpValues.withoutCredentials(url), Collections.unmodifiableMap(headers), auth, tls);
  }

  private static void checkOneCredential(Section section, URI url, Map<String, Secret> headers) {
    List<String> keys =
        new ArrayList<>(
            List.of("basic_auth", "bearer_token", "bearer_token_file", "oauth2", "sigv4"));
    keys.removeIf(key -> !section.has(key));
    if (url.getUserInfo() != null) {
      keys.add("url");
    }
    if (headers.containsKey(AUTHORIZATION)) {
      keys.add("headers");
    }
    if (keys.size() > 1) {
      section.report(
          keys.get(0), "has credentials, and so has " + keys.get(1), "keep one of the two");
    }
  }

  private static String basic(String userAndPassword) {
    return "Basic " + Base64.getEncoder().encodeToString(userAndPassword.getBytes(UTF_8));
  }

  private static String token(Path file) throws IOException {
    String token = text(file);
    if (!token.matches("[ -~]+")) {
      throw new IOException(file + " must hold a token as one line of ASCII");
    }
    return token;
  }

  static String text(Path file) throws IOException {
    return new String(SmallFiles.read(file, MAX_FILE_BYTES), UTF_8).replace("\ufeff", "").strip();
  }

  /** The URL's query may hold a secret. */
  @Override
  public String toString() {
    return "StoreAccess[" + url.getAuthority() + "]";
  }
}
