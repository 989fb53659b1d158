package dev.weir.common.config;

import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The {@code kubernetes} section.
 *
 * @param api empty for the API server and the service account of the pod that Weir runs in
 * @param statefulSet present when the ring comes from Kubernetes
 */
public record KubernetesConfig(Optional<Api> api, Optional<StatefulSet> statefulSet) {
  private static final String INDEX = "{index}";
  private static final int USUAL_CLUSTER_PORT = 8481;
  static final Scalar<String> NAME = Scalars.text(KubernetesConfig::checkName);
  private static final Scalar<String> PATTERN = Scalars.text(KubernetesConfig::checkPattern);

  /** An API server, with a file that holds the bearer token and one that holds its authority. */
  public record Api(URI server, Optional<Path> tokenFile, Optional<Path> caFile) {}

  /** The aggregators' StatefulSet. */
  public record StatefulSet(String namespace, String name, String addressPattern) {
    /** Where the pod with this ordinal listens, as {@code host:port}. */
    public String address(int index) {
      return fill(addressPattern, index);
    }

    @Override
    public String toString() {
      return "StatefulSet " + namespace + "/" + name;
    }
  }

  static KubernetesConfig read(Section section) {
    Optional<StatefulSet> statefulSet = Optional.ofNullable(readStatefulSet(section));
    Optional<Api> api = readApi(section);
    requireFor(section, "statefulset", List.of("namespace", "aggregator_address"));
    requireFor(section, "namespace", List.of("statefulset"));
    requireFor(section, "api_server", List.of("token_file", "ca_file"));
    return new KubernetesConfig(api, statefulSet);
  }

  private static @Nullable StatefulSet readStatefulSet(Section section) {
    Optional<String> name =
        section.optional(
            "statefulset", NAME, "The aggregators' StatefulSet, whose replicas are the ring.");
    Optional<String> namespace = section.optional("namespace", NAME, "Its namespace.");
    Optional<String> pattern =
        section.optional(
            "aggregator_address",
            PATTERN,
            "A pod's host:port, with {index} for its ordinal."
                + " Default: NAME-{index}.NAME.NAMESPACE.svc:8481.");
    if (name.isEmpty() || namespace.isEmpty()) {
      return null;
    }
    String usual =
        "%1$s-{index}.%1$s.%2$s.svc:%3$s"
            .formatted(name.get(), namespace.get(), USUAL_CLUSTER_PORT);
    return new StatefulSet(namespace.get(), name.get(), pattern.orElse(usual));
  }

  private static Optional<Api> readApi(Section section) {
    Optional<URI> server =
        section.optional(
            "api_server",
            HttpValues.URL.map(KubernetesConfig::checkServer),
            "The API server's URL. Default: that of the pod, with its service account.");
    Optional<Path> token =
        section.optional("token_file", Scalars.PATH, "Holds the bearer token for api_server.");
    Optional<Path> authority =
        section.optional("ca_file", Scalars.PATH, "Holds the certificates that sign api_server's.");
    return server.map(url -> new Api(url, token, authority));
  }

  static void requireFor(Section section, String needed, List<String> keys) {
    for (String key : keys) {
      if (section.has(key) && !section.has(needed)) {
        section.report(key, "does nothing without " + needed, "add " + needed + ", or remove it");
      }
    }
  }

  private static URI checkServer(URI url) {
    if (url.getUserInfo() != null || url.getQuery() != null || url.getFragment() != null) {
      throw new InvalidValueException(
          "has more than a host, a port and a path", "give credentials in token_file");
    }
    return url;
  }

  private static String checkName(String name) {
    if (!name.matches("[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?")) {
      throw new InvalidValueException(
          "is not a Kubernetes name", "use up to 63 lower-case letters, digits and dashes");
    }
    return name;
  }

  private static String checkPattern(String pattern) {
    if (!pattern.contains(INDEX)) {
      throw new InvalidValueException(
          "is the same for every pod", "put {index} where the ordinal goes");
    }
    if (Address.parse(fill(pattern, 0)).port() == 0) {
      throw new InvalidValueException("has port 0", "name the port that aggregators listen on");
    }
    return pattern;
  }

  private static String fill(String pattern, int index) {
    return pattern.replace(INDEX, Integer.toString(index));
  }
}
