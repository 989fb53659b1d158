package dev.weir.common.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.tls.TlsConfig;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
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
    if (url.getUserInfo() != null) {
      headers.put("Authorization", basic(url.getUserInfo()));
    }
    URI bare = HttpValues.withoutCredentials(url);
    return new RemoteWriteConfig(
        name.orElseGet(() -> nameFor(bare)),
        bare,
        timeout,
        maxSamples,
        maxQueueBytes,
        maxInFlight,
        protocol,
        Collections.unmodifiableMap(headers),
        auth,
        tls);
  }

  private static void checkOneCredential(Section section, URI url, Map<String, Secret> headers) {
    List<String> keys = new ArrayList<>(List.of("basic_auth", "bearer_token", "bearer_token_file"));
    keys.removeIf(key -> !section.has(key));
    if (url.getUserInfo() != null) {
      keys.add("url");
    }
    if (headers.containsKey("Authorization")) {
      keys.add("headers");
    }
    if (keys.size() > 1) {
      section.report(
          keys.get(0), "has credentials, and so has " + keys.get(1), "keep one of the two");
    }
  }

  private static Secret basic(String userInfo) {
    String pair = userInfo.contains(":") ? userInfo : userInfo + ":";
    return new Secret("Basic " + Base64.getEncoder().encodeToString(pair.getBytes(UTF_8)));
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
