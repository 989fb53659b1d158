package dev.weir.router.fetch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.net.InetAddresses;
import dev.weir.common.config.Address;
import dev.weir.common.config.ScrapeAccess.Credentials;
import dev.weir.common.config.ScrapeAccess.Tls;
import dev.weir.common.config.Secret;
import dev.weir.common.tls.Certificates;
import dev.weir.router.fetch.ScrapeFailure.Reason;
import io.netty.handler.ssl.util.InsecureTrustManagerFactory;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;

/**
 * What must be looked up or read before a request: afresh for each, so that changes count.
 *
 * @param addresses the target's or its proxy's, to be tried in turn
 */
record ResolvedRequest(
    List<InetSocketAddress> addresses, Optional<Secret> authorization, Optional<SSLContext> tls) {
  private static final int MAX_SECRET_BYTES = 64 << 10;

  /** Whether {@link #to} may wait for a name server or a disk. */
  static boolean blocks(PageRequest request) {
    return request.https()
        || !InetAddresses.isInetAddress(firstHop(request).host())
        || request.access().credentials().flatMap(Credentials::secretFile).isPresent();
  }

  static ResolvedRequest to(PageRequest request) throws ScrapeFailure {
    Optional<Credentials> credentials = request.access().credentials();
    return new ResolvedRequest(
        resolve(firstHop(request)),
        credentials.isPresent() ? Optional.of(header(credentials.get())) : Optional.empty(),
        request.https() ? Optional.of(context(request.access().tls())) : Optional.empty());
  }

  private static Address firstHop(PageRequest request) {
    return request.access().proxy().orElse(request.address());
  }

  private static List<InetSocketAddress> resolve(Address address) throws ScrapeFailure {
    try {
      return Arrays.stream(InetAddress.getAllByName(address.host()))
          .map(found -> new InetSocketAddress(found, address.port()))
          .toList();
    } catch (UnknownHostException e) {
      throw new ScrapeFailure(Reason.CONNECTION, "no address is known for " + address.host());
    }
  }

  private static Secret header(Credentials credentials) throws ScrapeFailure {
    String secret =
        credentials.secretFile().isPresent()
            ? read(credentials.secretFile().get())
            : credentials.secret().map(Secret::reveal).orElse("");
    String value =
        credentials
            .username()
            .map(user -> Base64.getEncoder().encodeToString((user + ":" + secret).getBytes(UTF_8)))
            .orElse(secret);
    if (value.isEmpty() || !CharMatcher.inRange(' ', '~').matchesAllOf(value)) {
      throw new ScrapeFailure(Reason.CREDENTIALS, "the token is not one line of ASCII");
    }
    return new Secret(credentials.type() + " " + value);
  }

  private static String read(Path file) throws ScrapeFailure {
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(MAX_SECRET_BYTES), UTF_8).strip();
    } catch (IOException e) {
      throw new ScrapeFailure(Reason.CREDENTIALS, "cannot read " + file);
    }
  }

  private static SSLContext context(Optional<Tls> tls) throws ScrapeFailure {
    try {
      if (tls.isEmpty()) {
        return SSLContext.getDefault();
      }
      Certificates certificates = Certificates.load(tls.get().files());
      if (!tls.get().insecureSkipVerify()) {
        return certificates.newContext();
      }
      SSLContext trusting = SSLContext.getInstance("TLS");
      trusting.init(
          certificates.keyManager().map(manager -> new KeyManager[] {manager}).orElse(null),
          InsecureTrustManagerFactory.INSTANCE.getTrustManagers(),
          null);
      return trusting;
    } catch (IOException | GeneralSecurityException e) {
      throw new ScrapeFailure(Reason.TLS, String.valueOf(e.getMessage()));
    }
  }
}
