package dev.weir.common.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.tls.TlsConfig;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One entry of {@code remote_write}.
 *
 * @param name unique, and safe in a file name or a log line
 * @param url without credentials, which have become an {@code Authorization} header; its query may
 *     still hold a secret, so log the name
 */
public record RemoteWriteConfig(
    String name,
    URI url,
    Duration timeout,
    int maxSamplesPerRequest,
    long maxQueueBytes,
    int maxInFlight,
    Protocol protocol,
    Map<String, Secret> headers,
    StoreAuth auth,
    TlsConfig tls) {

  /** The version of remote write to try first. */
  public enum Protocol {
    V1,
    V2
  }

  private static final Scalar<Protocol> PROTOCOL = Scalars.choice(Protocol.class);
  private static final Scalar<String> NAME = Scalars.text(RemoteWriteConfig::checkName);

  static @Nullable RemoteWriteConfig read(Section section) {
    URI url = section.required("url", HttpValues.URL, "The store's remote-write endpoint.");
    Optional<String> name =
        section.optional(
            "name", NAME, "Names the queue on disk and in metrics. Default: made from the URL.");
    Duration timeout =
        section.get("timeout", Scalars.POSITIVE_DURATION, "30s", "How long one request may take.");
    int maxSamples =
        section.get(
            "max_samples_per_request",
            Scalars.integer(1, 1_000_000),
            "2000",
            "The most samples in one request.");
    long maxQueueBytes =
        section.get(
            "max_queue_bytes",
            Scalars.bytes(1 << 10, 1L << 44),
            "1GiB",
            "The most disk for samples that wait for this store.");
    int maxInFlight =
        section.get(
            "max_in_flight",
            Scalars.integer(1, 64),
            "4",
            "The most requests at a time for one tenant; all tenants together get four times that.");
    Protocol protocol =
        section.get(
            "protocol",
            PROTOCOL,
            "v1",
            "Remote write 1.0 (v1), or 2.0 with a fallback to 1.0 (v2).");
    StoreAccess access = StoreAccess.read(section, url);
    if (access == null) {
      return null;
    }
    URI bare = access.url();
    return new RemoteWriteConfig(
        name.orElseGet(() -> nameFor(bare)),
        bare,
        timeout,
        maxSamples,
        maxQueueBytes,
        maxInFlight,
        protocol,
        access.headers(),
        access.auth(),
        access.tls());
  }

  public StoreAccess access() {
    return new StoreAccess(url, headers, auth, tls);
  }

  /** Not from the entry's position, or reordering the list would swap the queues. */
  private static String nameFor(URI url) {
    String host = url.getHost().replaceAll("[^A-Za-z0-9.-]", "");
    String digest = Hashing.sha256().hashString(url.toString(), UTF_8).toString();
    return host.substring(0, Math.min(host.length(), 48)) + "-" + digest.substring(0, 8);
  }

  private static String checkName(String name) {
    if (!name.matches("[A-Za-z0-9][\\w.-]{0,63}")) {
      throw new InvalidValueException(
          "cannot name a directory", "use up to 64 letters, digits, dots, dashes and underscores");
    }
    return name;
  }

  @Override
  public String toString() {
    return "RemoteWriteConfig[" + name + "]";
  }
}
