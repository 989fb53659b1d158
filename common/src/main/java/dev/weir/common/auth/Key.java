package dev.weir.common.auth;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Suppliers;
import dev.weir.common.config.Credential;
import dev.weir.common.config.Secret;
import dev.weir.common.files.Reloading;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;

/** One credential's secrets as they are now. A file may hold several, so that they can overlap. */
final class Key {
  // Requests come too often to read a file for each.
  private static final Duration REREAD_AFTER = Duration.ofSeconds(1);

  private record Secrets(Secret first, List<byte[]> digests) {}

  private final Credential credential;
  private final Supplier<Secrets> secrets;

  Key(Credential credential) throws IOException {
    this.credential = credential;
    if (credential.file().isPresent()) {
      var file = new Reloading<>(List.of(credential.file().get()), texts -> parse(texts.get(0)));
      secrets = Suppliers.memoizeWithExpiration(file::get, REREAD_AFTER);
    } else {
      Secrets inline = secretsOf(List.of(credential.secret().orElseThrow().reveal()));
      secrets = () -> inline;
    }
  }

  Credential credential() {
    return credential;
  }

  List<byte[]> digests() {
    return secrets.get().digests();
  }

  Secret firstSecret() {
    return secrets.get().first();
  }

  private Secrets parse(String bytes) throws IOException {
    String text = new String(bytes.getBytes(ISO_8859_1), UTF_8).replace("\ufeff", "");
    List<String> lines = text.lines().map(String::strip).filter(line -> !line.isEmpty()).toList();
    if (lines.isEmpty()) {
      throw new IOException("it is empty");
    }
    if (credential.username().isEmpty()
        && !lines.stream().allMatch(line -> line.matches("[ -~]+"))) {
      throw new IOException("a token must be ASCII");
    }
    return secretsOf(lines);
  }

  private Secrets secretsOf(List<String> lines) {
    return new Secrets(new Secret(lines.get(0)), lines.stream().map(this::digest).toList());
  }

  private byte[] digest(String secret) {
    return credential
        .username()
        .map(user -> Keyring.basicDigest((user + ":" + secret).getBytes(UTF_8)))
        .orElseGet(() -> Keyring.bearerDigest(secret.getBytes(UTF_8)));
  }
}
