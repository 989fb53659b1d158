package dev.weir.common.config;

import dev.weir.common.tls.TlsConfig;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The top-level {@code tls} section. A port that it leaves out speaks plain text.
 *
 * @param byListener by the key under {@code listen}; the authorities are those of the clients
 */
public record PortsTlsConfig(Map<String, TlsConfig> byListener, Optional<Cluster> cluster) {
  private static final List<String> LISTENERS =
      List.of("otlp_grpc", "http", "statsd_tcp", "graphite_tcp", "admin", "query");

  /**
   * Both ends of the connections to aggregators.
   *
   * @param serverName what their certificates are checked for, in place of each one's host
   */
  public record Cluster(TlsConfig files, boolean mutual, Optional<String> serverName) {
    public TlsConfig server() {
      return mutual ? files : new TlsConfig(Optional.empty(), files.certFile(), files.keyFile());
    }

    public TlsConfig client() {
      return mutual ? files : new TlsConfig(files.caFile(), Optional.empty(), Optional.empty());
    }
  }

  public Optional<TlsConfig> of(String listener) {
    return Optional.ofNullable(byListener.get(listener));
  }

  static PortsTlsConfig read(Section section) {
    Map<String, TlsConfig> byListener = new HashMap<>();
    for (String key : LISTENERS) {
      section
          .optional(key, Containers.section(PortsTlsConfig::listener), "TLS on listen." + key + ".")
          .ifPresent(tls -> byListener.put(key, tls));
    }
    return new PortsTlsConfig(
        Map.copyOf(byListener),
        section.optional(
            "cluster",
            Containers.section(PortsTlsConfig::cluster),
            "TLS on the aggregators' ports, and toward them."));
  }

  private static @Nullable TlsConfig listener(Section section) {
    TlsConfig own = identity(section);
    Optional<Path> authorities =
        section.optional(
            "client_ca_file",
            Scalars.PATH,
            "Requires of each client a certificate signed by one of these.");
    return own == null ? null : new TlsConfig(authorities, own.certFile(), own.keyFile());
  }

  private static @Nullable Cluster cluster(Section section) {
    TlsConfig own = identity(section);
    Path authorities =
        section.required(
            "ca_file", Scalars.PATH, "PEM certificates that the other end's must be signed by.");
    boolean mutual =
        section.get("mutual", Scalars.BOOLEAN, "true", "Whether callers show a certificate too.");
    Optional<String> serverName =
        section.optional(
            "server_name",
            Address.HOST,
            "The name in every aggregator's certificate. Default: the host of its address.");
    return own == null || authorities == null
        ? null
        : new Cluster(
            new TlsConfig(Optional.of(authorities), own.certFile(), own.keyFile()),
            mutual,
            serverName);
  }

  private static @Nullable TlsConfig identity(Section section) {
    Path certificate =
        section.required("cert_file", Scalars.PATH, "The PEM certificate, followed by its chain.");
    Path key = section.required("key_file", Scalars.PATH, "Its PEM key, unencrypted.");
    return certificate == null || key == null
        ? null
        : new TlsConfig(Optional.empty(), Optional.of(certificate), Optional.of(key));
  }
}
