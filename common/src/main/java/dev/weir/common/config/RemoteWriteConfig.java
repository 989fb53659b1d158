package dev.weir.common.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import dev.weir.common.labels.Labels;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.rules.Match;
import dev.weir.common.tls.TlsConfig;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One entry of {@code remote_write}.
 *
 * @param name unique, and safe in a file name or a log line
 * @param url without credentials, which have become an {@code Authorization} header; its query may
 *     still hold a secret, so log the name
 * @param match the store gets a series that fits any; with none, every series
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
    TlsConfig tls,
    List<Match> match,
    StoreTenancy tenancy,
    Optional<SigV4Config> sigv4,
    Optional<OAuth2Config> oauth2) {

  /** The version of remote write to try first. */
  public enum Protocol {
    V1,
    V2
  }

  private static final Scalar<Protocol> PROTOCOL = Scalars.choice(Protocol.class);
  private static final Scalar<Match> MATCH = RuleReader.MATCH.map(RemoteWriteConfig::checkMatch);
  private static final Scalar<String> NAME = Scalars.text(RemoteWriteConfig::checkName);

  /** A store that takes every series, with the tenant in the usual header. */
  public RemoteWriteConfig(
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
    this(
        name,
        url,
        timeout,
        maxSamplesPerRequest,
        maxQueueBytes,
        maxInFlight,
        protocol,
        headers,
        auth,
        tls,
        List.of(),
        StoreTenancy.USUAL,
        Optional.empty(),
        Optional.empty());
  }

  static @Nullable RemoteWriteConfig read(Section section) {
    URI url =
        section.required(
            "url",
            StoreTenancy.URL,
            "The store's remote-write endpoint. Its path may have {tenant}.");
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
    List<Match> match =
        section
            .optional(
                "match",
                Containers.oneOrMore(MATCH),
                "The series that this store gets, as filters on what is written; or several, of which one must fit. Default: every series.")
            .orElse(List.of());
    if (section.at("match").isList() && section.at("match").items().isEmpty()) {
      section.report("match", "is empty", "remove it to send every series");
    }
    StoreTenancy tenancy = StoreTenancy.read(section, url);
    Optional<SigV4Config> sigv4 =
        section.optional(
            "sigv4", Containers.section(SigV4Config::read), "Signs requests for Amazon's stores.");
    Optional<OAuth2Config> oauth2 =
        section.optional(
            "oauth2",
            Containers.section(OAuth2Config::read),
            "Gets tokens with OAuth2 client credentials.");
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
        access.tls(),
        match,
        tenancy,
        sigv4,
        oauth2);
  }

  /** Whether the store gets the series that is written with these labels. Allocates nothing. */
  public boolean takes(Labels labels) {
    for (int i = 0; i < match.size(); i++) {
      if (match.get(i).matchesLabels(labels)) {
        return true;
      }
    }
    return match.isEmpty();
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

  private static Match checkMatch(Match match) {
    if (match.filtersKinds()) {
      throw new InvalidValueException(
          "asks how a series was sent, which is not known once it is written",
          "filter on its name and labels");
    }
    return match;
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
