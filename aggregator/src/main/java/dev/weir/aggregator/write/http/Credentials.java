package dev.weir.aggregator.write.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.config.RemoteWriteConfig;
import dev.weir.common.config.Secret;
import dev.weir.common.config.StoreAuth;
import dev.weir.common.files.SmallFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Map;
import java.util.TreeMap;

/** The configured headers of one store, with the credentials as their files hold them now. */
final class Credentials {
  static final String AUTHORIZATION = "Authorization";

  private static final int MAX_FILE_BYTES = 64 << 10;

  private Credentials() {}

  /** The exception's message names a file, never its contents. */
  static Map<String, String> headers(RemoteWriteConfig config) throws IOException {
    Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    config.headers().forEach((name, value) -> headers.put(name, value.reveal()));
    StoreAuth auth = config.auth();
    if (auth.basic().isPresent()) {
      headers.put(AUTHORIZATION, basic(auth.basic().get()));
    } else if (auth.bearerToken().isPresent()) {
      headers.put(AUTHORIZATION, "Bearer " + auth.bearerToken().get().reveal());
    } else if (auth.bearerTokenFile().isPresent()) {
      headers.put(AUTHORIZATION, "Bearer " + token(auth.bearerTokenFile().get()));
    }
    return headers;
  }

  private static String basic(StoreAuth.Basic basic) throws IOException {
    String password =
        basic.passwordFile().isPresent()
            ? read(basic.passwordFile().get())
            : basic.password().map(Secret::reveal).orElse("");
    byte[] pair = (basic.username() + ":" + password).getBytes(UTF_8);
    return "Basic " + Base64.getEncoder().encodeToString(pair);
  }

  private static String token(Path file) throws IOException {
    String token = read(file);
    if (!token.matches("[ -~]+")) {
      throw new IOException(file + " must hold a token as one line of ASCII");
    }
    return token;
  }

  private static String read(Path file) throws IOException {
    return new String(SmallFiles.read(file, MAX_FILE_BYTES), UTF_8).replace("\ufeff", "").strip();
  }
}
