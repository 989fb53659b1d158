package dev.weir.common.config;

import com.google.common.net.HostAndPort;
import com.google.common.net.InetAddresses;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import java.net.InetSocketAddress;
import java.util.Locale;

/** A host and a port. The host is not looked up until it is used: it may not exist yet. */
public record Address(String host, int port) {
  /** Somewhere to listen: {@code :PORT} is every interface, and port 0 any free port. */
  static final Scalar<Address> LOCAL = Scalars.text(Address::parseLocal);

  /** Somewhere to connect. */
  static final Scalar<Address> REMOTE = Scalars.text(Address::parseRemote);

  static final Scalar<String> HOST = Scalars.text(Address::parseHost);

  private static final String EXAMPLE = "write host:port, as in 127.0.0.1:4317 or [::1]:4317";

  /** Parses {@code host:port} or {@code [v6]:port}. */
  public static Address parse(String text) {
    if (text.contains("/")) {
      throw new InvalidValueException(
          "is not a plain address", "leave out the scheme and the path");
    }
    HostAndPort parsed;
    try {
      parsed = HostAndPort.fromString(text).requireBracketsForIPv6();
    } catch (IllegalArgumentException e) {
      throw new InvalidValueException("is not an address with a port up to 65535", EXAMPLE);
    }
    if (!parsed.hasPort()) {
      throw new InvalidValueException(
          text.matches("\\d+") ? "has no host" : "has no port", EXAMPLE);
    }
    String host = parsed.getHost().toLowerCase(Locale.ROOT);
    boolean named = host.matches("[\\w.-]+") && !host.matches("[\\d.]+");
    if (!named && !InetAddresses.isInetAddress(host.replaceFirst("%.*", ""))) {
      throw new InvalidValueException("has no valid host", EXAMPLE);
    }
    return new Address(host, parsed.getPort());
  }

  private static String parseHost(String text) {
    if (!text.matches("[A-Za-z0-9-]+(\\.[A-Za-z0-9-]+)*")) {
      throw new InvalidValueException("is not a host's name", "write it as in weir.example.com");
    }
    return text;
  }

  private static Address parseLocal(String text) {
    return parse(text.matches(":\\d+") ? "0.0.0.0" + text : text);
  }

  private static Address parseRemote(String text) {
    Address address = parse(text);
    if (address.port == 0) {
      throw new InvalidValueException("has port 0", "name the port that the other side listens on");
    }
    return address;
  }

  /** Looks the host up. */
  public InetSocketAddress toSocketAddress() {
    return new InetSocketAddress(host, port);
  }

  boolean clashesWith(Address other) {
    return port != 0 && port == other.port && (host.equals(other.host) || isAny() || other.isAny());
  }

  private boolean isAny() {
    return host.equals("0.0.0.0") || host.equals("::");
  }

  @Override
  public String toString() {
    return HostAndPort.fromParts(host, port).toString();
  }
}
