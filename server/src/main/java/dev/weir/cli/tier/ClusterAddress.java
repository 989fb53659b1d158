package dev.weir.cli.tier;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.net.InetAddresses;
import dev.weir.aggregator.disk.Disk;
import dev.weir.aggregator.disk.DiskFile;
import dev.weir.common.config.Address;
import dev.weir.common.mistake.InvalidValueException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;

/** Where an aggregator serves routers and its peers. */
final class ClusterAddress {
  private static final String FILE = "address.v1";
  private static final int MAX_FILE_BYTES = 1024;

  private ClusterAddress() {}

  /**
   * Its entry in the list, which is also noted on disk: an aggregator that restarts after it was
   * taken off the list must come back where its peers last knew it, to finish handing over.
   */
  static Optional<Address> of(int index, List<Address> listed, Disk disk) throws IOException {
    Optional<Address> noted = read(disk);
    if (index >= listed.size()) {
      return noted;
    }
    Optional<Address> entry = Optional.of(listed.get(index));
    if (!entry.equals(noted)) {
      write(disk, entry.get());
    }
    return entry;
  }

  /** A pod's own name may not resolve until it is ready, so only loopback is bound by name. */
  static InetSocketAddress toBind(Address entry) {
    String host = entry.host();
    boolean loopback =
        host.equals("localhost")
            || (InetAddresses.isInetAddress(host)
                && InetAddresses.forString(host).isLoopbackAddress());
    return loopback ? entry.toSocketAddress() : new InetSocketAddress(entry.port());
  }

  private static Optional<Address> read(Disk disk) throws IOException {
    if (!disk.list().contains(FILE)) {
      return Optional.empty();
    }
    try (DiskFile file = disk.open(FILE)) {
      byte[] text = new byte[(int) Math.min(file.size(), MAX_FILE_BYTES)];
      file.read(0, text, 0, text.length);
      return Optional.of(Address.parse(new String(text, UTF_8).strip()));
    } catch (InvalidValueException damaged) {
      return Optional.empty();
    }
  }

  private static void write(Disk disk, Address address) throws IOException {
    byte[] text = (address + "\n").getBytes(UTF_8);
    try (DiskFile file = disk.open(FILE)) {
      file.truncate(0);
      file.write(0, text, 0, text.length);
      file.sync();
    }
    disk.sync();
  }
}
