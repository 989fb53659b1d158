package dev.weir.common.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.net.URI;
import java.time.Duration;
import java.util.Base64;
import java.util.Collections;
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
    Map<String, Secret> headers) {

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
    Map<String, Secret> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    section
        .optional(
            "headers",
            Containers.map(HttpValues.HEADER_NAME, HttpValues.HEADER_VALUE),
            "Headers added to every request.")
        .ifPresent(headers::putAll);
    if (url == null) {
      return null;
    }
    if (url.getUserInfo() != null
        && headers.put("Authorization", basic(url.getUserInfo())) != null) {
      section.report(
          "url", "has credentials, and so has the Authorization header", "keep one of the two");
    }
    URI bare = HttpValues.withoutCredentials(url);
    return new RemoteWriteConfig(
        name.orElseGet(() -> nameFor(bare)),
        bare,
        timeout,
        maxSamples,
        maxQueueBytes,
        Collections.unmodifiableMap(headers));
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
