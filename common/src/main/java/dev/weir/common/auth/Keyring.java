package dev.weir.common.auth;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Ascii;
import com.google.common.hash.Hashing;
import dev.weir.common.config.Credential;
import java.io.IOException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;

/** The credentials that one port accepts. Safe on any thread. */
public final class Keyring {
  public static final String HEADER = "authorization";

  /** The WWW-Authenticate headers of a refusal. */
  public static final List<String> CHALLENGES =
      List.of("Basic realm=\"weir\", charset=\"UTF-8\"", "Bearer realm=\"weir\"");

  /** Has no credential, and so is {@linkplain #isOpen open}. */
  public static final Keyring OPEN = new Keyring(List.of());

  private final List<Key> keys;

  private Keyring(List<Key> keys) {
    this.keys = keys;
  }

  /** The exception's message names a file and its fault, never what the file holds. */
  public static Keyring load(List<Credential> credentials) throws IOException {
    List<Key> keys = new ArrayList<>();
    for (Credential credential : credentials) {
      keys.add(new Key(credential));
    }
    return new Keyring(List.copyOf(keys));
  }

  /** Whether the port asks for no credential. */
  public boolean isOpen() {
    return keys.isEmpty();
  }

  /** Whether a request with these Authorization headers may come in. */
  public boolean admits(List<String> headers) {
    return isOpen() || find(headers).isPresent();
  }

  /**
   * The first credential that a request's one Authorization header proves. Digests are compared,
   * all of them and in full, so the time taken tells nothing about a secret or its length.
   */
  public Optional<Credential> find(List<String> headers) {
    Optional<byte[]> shown = headers.size() == 1 ? digestOf(headers.get(0)) : Optional.empty();
    if (shown.isEmpty()) {
      return Optional.empty();
    }
    Credential found = null;
    for (Key key : keys) {
      for (byte[] digest : key.digests()) {
        if (MessageDigest.isEqual(digest, shown.get()) && found == null) {
          found = key.credential();
        }
      }
    }
    return Optional.ofNullable(found);
  }

  /** For a keyring of one bearer credential: the header that proves it to a holder of the same. */
  public Optional<String> bearerHeader() {
    return keys.stream().findFirst().map(key -> "Bearer " + key.firstSecret().reveal());
  }

  static byte[] bearerDigest(byte[] token) {
    return digest("bearer", token);
  }

  static byte[] basicDigest(byte[] userAndPassword) {
    return digest("basic", userAndPassword);
  }

  private static byte[] digest(String scheme, byte[] secret) {
    return Hashing.sha256().newHasher().putString(scheme, UTF_8).putBytes(secret).hash().asBytes();
  }

  private static Optional<byte[]> digestOf(String header) {
    String text = header.strip();
    int space = text.indexOf(' ');
    String value = text.substring(space + 1).strip();
    try {
      return switch (Ascii.toLowerCase(text.substring(0, Math.max(0, space)))) {
        case "bearer" -> Optional.of(bearerDigest(value.getBytes(ISO_8859_1)));
        case "basic" -> Optional.of(basicDigest(Base64.getDecoder().decode(value)));
        default -> Optional.empty();
      };
    } catch (IllegalArgumentException notBase64) {
      return Optional.empty();
    }
  }
}
