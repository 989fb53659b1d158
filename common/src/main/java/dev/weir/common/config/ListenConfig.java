package dev.weir.common.config;

import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** The {@code listen} section. An empty address means that the listener stays closed. */
public record ListenConfig(
    Optional<Address> otlpGrpc,
    Optional<Address> http,
    Optional<Address> statsdUdp,
    Optional<Address> statsdTcp,
    Optional<Path> statsdUnix,
    Optional<Path> statsdUnixStream,
    Optional<Address> graphiteTcp,
    Optional<Address> admin,
    Optional<Address> query) {

  /** Makes a section without the query gateway's listener. */
  public ListenConfig(
      Optional<Address> otlpGrpc,
      Optional<Address> http,
      Optional<Address> statsdUdp,
      Optional<Address> statsdTcp,
      Optional<Path> statsdUnix,
      Optional<Path> statsdUnixStream,
      Optional<Address> graphiteTcp,
      Optional<Address> admin) {
    this(
        otlpGrpc,
        http,
        statsdUdp,
        statsdTcp,
        statsdUnix,
        statsdUnixStream,
        graphiteTcp,
        admin,
        Optional.empty());
  }

  static ListenConfig read(Section section) {
    Listeners listeners = new Listeners(section);
    return new ListenConfig(
        listeners.tcp("otlp_grpc", "127.0.0.1:4317", "Where OTLP over gRPC arrives."),
        listeners.tcp("http", "127.0.0.1:4318", "Where OTLP over HTTP and remote write arrive."),
        listeners.udp("statsd_udp", "127.0.0.1:8125", "Where StatsD datagrams arrive."),
        listeners.tcp("statsd_tcp", "", "Where StatsD lines arrive over TCP."),
        section.optional("statsd_unix", Scalars.PATH, "The Unix datagram socket for StatsD."),
        section.optional("statsd_unix_stream", Scalars.PATH, "The Unix stream socket for StatsD."),
        listeners.tcp("graphite_tcp", "", "Where Graphite plaintext arrives."),
        listeners.tcp("admin", "127.0.0.1:8480", "Where health, metrics and the page are served."),
        listeners.tcp(
            "query", "127.0.0.1:8481", "Where the gateway takes queries, if query.url is set."));
  }

  /** Applies the defaults only when the whole section is left out, and catches shared ports. */
  private static final class Listeners {
    private final Section section;
    private final Map<String, Address> tcpByKey = new LinkedHashMap<>();

    Listeners(Section section) {
      this.section = section;
    }

    /** An empty {@code fallback} leaves the listener closed by default. */
    Optional<Address> udp(String key, String fallback, String description) {
      String stated = fallback.isEmpty() ? "" : " Default: " + fallback + ".";
      Optional<Address> given = section.optional(key, Address.LOCAL, description + stated);
      return section.isGiven() || fallback.isEmpty() ? given : Optional.of(Address.parse(fallback));
    }

    Optional<Address> tcp(String key, String fallback, String description) {
      Optional<Address> address = udp(key, fallback, description);
      address.ifPresent(mine -> claim(key, mine));
      return address;
    }

    private void claim(String key, Address address) {
      tcpByKey.forEach(
          (otherKey, other) -> {
            if (address.clashesWith(other)) {
              section.report(key, "has the same port as " + otherKey, "give each its own port");
            }
          });
      tcpByKey.put(key, address);
    }
  }
}
