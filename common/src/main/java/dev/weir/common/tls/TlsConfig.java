package dev.weir.common.tls;

import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.nio.file.Path;
import java.util.Optional;

/**
 * A {@code tls} section, for either end of a connection. The files are not opened here, since a
 * process that shares the configuration may not have them.
 *
 * @param certFile present exactly when {@code keyFile} is
 */
public record TlsConfig(Optional<Path> caFile, Optional<Path> certFile, Optional<Path> keyFile) {
  public static TlsConfig read(Section section) {
    TlsConfig tls =
        new TlsConfig(
            section.optional(
                "ca_file",
                Scalars.PATH,
                "PEM certificates that the other end's must be signed by."),
            section.optional(
                "cert_file",
                Scalars.PATH,
                "The PEM certificate to present, followed by its chain."),
            section.optional("key_file", Scalars.PATH, "That certificate's PEM key, unencrypted."));
    if (section.has("cert_file") && !section.has("key_file")) {
      section.report("cert_file", "has no key", "add key_file");
    } else if (section.has("key_file") && !section.has("cert_file")) {
      section.report("key_file", "has no certificate", "add cert_file");
    }
    return tls;
  }
}
