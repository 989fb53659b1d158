package dev.weir.common.config;

import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Section;
import dev.weir.common.yaml.Value;
import java.util.List;
import java.util.Optional;

/** The {@code auth} section. A port with no credential lets everyone in. */
public record AuthConfig(
    List<Credential> senders, List<Credential> admin, Optional<Credential> cluster) {

  static AuthConfig read(Section section) {
    return new AuthConfig(
        list(
            section,
            "senders",
            Credential::readSender,
            "A list. Who may use the otlp_grpc, http and query listeners. Default: anyone."),
        list(
            section,
            "admin",
            Credential::read,
            "A list. Who may use the admin listener, probes aside. Default: anyone."),
        section.optional(
            "cluster",
            Containers.section(Credential::readBearer),
            "The token that Weir's processes send to an aggregator's port, and that it requires."));
  }

  private static List<Credential> list(
      Section section, String key, Containers.Reader<Credential> reader, String description) {
    Value place = section.at(key);
    if (place.isList() && place.items().isEmpty()) {
      // Taking the last credential away must not open the port.
      place.report("is empty", "add a credential, or remove the key to let everyone in");
    }
    return section
        .optional(
            key,
            Containers.distinctList(
                Containers.section(reader),
                "secret",
                credential ->
                    List.of(credential.username(), credential.secret(), credential.file())),
            description)
        .orElse(List.of());
  }
}
