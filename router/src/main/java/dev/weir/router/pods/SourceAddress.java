package dev.weir.router.pods;

import dev.weir.common.hash.Hashes;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/** An IP address as one number, which can travel with a packet. */
public final class SourceAddress {
  /** Of what did not come over IP. */
  public static final long NONE = 0;

  private SourceAddress() {}

  public static long of(@Nullable SocketAddress peer) {
    return peer instanceof InetSocketAddress inet && !inet.isUnresolved()
        ? of(inet.getAddress())
        : NONE;
  }

  public static long of(InetAddress address) {
    // An IPv4 address's hash code is its 32 bits, and unlike getAddress() allocates nothing.
    return address instanceof Inet4Address
        ? Integer.toUnsignedLong(address.hashCode())
        : Hashes.of(address.getAddress()) | Long.MIN_VALUE;
  }
}
