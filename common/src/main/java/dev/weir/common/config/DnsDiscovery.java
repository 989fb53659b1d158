package dev.weir.common.config;

import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One entry of a job's {@code dns_sd_configs}.
 *
 * @param port 0 for SRV records, which have their own
 */
public record DnsDiscovery(List<String> names, Type type, int port, Duration refreshInterval) {
  /** The kinds of record that name targets. */
  public enum Type {
    SRV,
    A,
    AAAA,
    MX,
    NS
  }

  private static final Scalar<Type> TYPE =
      Scalars.choice(
          new TreeMap<>(
              Map.of(
                  "SRV", Type.SRV, "A", Type.A, "AAAA", Type.AAAA, "MX", Type.MX, "NS", Type.NS)));

  static @Nullable DnsDiscovery read(Section section) {
    List<String> names =
        section.required(
            "names",
            Containers.list(Scalars.text(DnsDiscovery::checkName)),
            "The names to look up.");
    Type type = section.get("type", TYPE, "SRV", "The records to ask for.");
    int port =
        section
            .optional(
                "port", Scalars.integer(0, 65_535), "The targets' port, unless the type is SRV.")
            .orElse(0);
    Duration refresh =
        section.get("refresh_interval", ScrapeOptions.INTERVAL, "30s", "How often to ask.");
    if (type != Type.SRV && port == 0 && section.isSound()) {
      section.report("port", "is missing, and " + type + " records have none", "add it");
    }
    return names == null
        ? null
        : new DnsDiscovery(names, type, type == Type.SRV ? 0 : port, refresh);
  }

  private static String checkName(String name) {
    if (name.length() > 253 || !name.matches("[\\w-]{1,63}(\\.[\\w-]{1,63})*\\.?")) {
      throw new InvalidValueException(
          "is not a DNS name",
          "write it without a scheme or a port, as in _metrics._tcp.db.example");
    }
    return name;
  }
}
