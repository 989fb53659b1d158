package dev.weir.router.linesocket;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.weir.common.drop.Drops;
import dev.weir.router.lines.Inbox;
import dev.weir.router.net.Listener;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardSocketOptions;
import java.nio.channels.DatagramChannel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A UDP port, read through one socket or several. */
public final class UdpListener implements Listener {
  private static final Logger LOG = LoggerFactory.getLogger(UdpListener.class);
  private static final long IN_USE_NANOS = Duration.ofMinutes(1).toNanos();
  // StatsD clients commonly flush every second or two.
  private static final long QUIET_NANOS = Duration.ofSeconds(3).toNanos();
  private static final Duration QUIET_POLL = Duration.ofMillis(20);

  private final InetSocketAddress address;
  private final KernelDrops kernelDrops;
  private final List<UdpReader> readers = new ArrayList<>();

  /** Binds one socket at once. */
  public UdpListener(InetSocketAddress wanted, Inbox inbox, Drops drops) throws IOException {
    this(wanted, 1, inbox, drops);
  }

  /** Binds at once. Linux gives each sending socket's datagrams to one of the {@code sockets}. */
  public UdpListener(InetSocketAddress wanted, int sockets, Inbox inbox, Drops drops)
      throws IOException {
    InetSocketAddress at = sockets == 1 ? wanted : requireFree(wanted);
    try {
      for (int i = 0; i < sockets; i++) {
        readers.add(new UdpReader(at, sockets > 1, new Datagrams(inbox, drops)));
      }
    } catch (IOException | RuntimeException e) {
      beginDrain();
      throw e;
    }
    address = readers.get(0).address();
    kernelDrops = new KernelDrops(address.getPort());
  }

  @Override
  public SocketAddress address() {
    return address;
  }

  /** The datagrams that found the socket's buffer full; 0 where the system does not tell. */
  public long kernelDrops() {
    return kernelDrops.total();
  }

  /**
   * Waits, for at most {@code limit}, until datagrams have stopped coming. They go on arriving for
   * a while after a process has failed its readiness, and no sender would notice their loss. A
   * socket that has not been in use is not waited for.
   */
  public void awaitQuiet(Duration limit) {
    long startNanos = System.nanoTime();
    if (limit.isZero() || silentNanos() >= IN_USE_NANOS) {
      return;
    }
    LOG.info("Reading UDP until its traffic has left, for {} ms at most", limit.toMillis());
    while (Math.min(System.nanoTime() - startNanos, silentNanos()) < QUIET_NANOS) {
      if (System.nanoTime() - startNanos >= limit.toNanos()) {
        LOG.warn("UDP may still be arriving on {}; whatever comes now is lost", address);
        return;
      }
      Uninterruptibles.sleepUninterruptibly(QUIET_POLL);
    }
  }

  @Override
  public void beginDrain() {
    readers.forEach(UdpReader::beginDrain);
  }

  @Override
  public void awaitDrained(Duration timeout) throws InterruptedException {
    long endNanos = System.nanoTime() + timeout.toNanos();
    for (UdpReader reader : readers) {
      reader.awaitDrained(Duration.ofNanos(endNanos - System.nanoTime()));
    }
  }

  /** A shared socket would join those of another process without complaint, and take its lines. */
  private static InetSocketAddress requireFree(InetSocketAddress wanted) throws IOException {
    try (DatagramChannel probe = DatagramChannel.open()) {
      if (!probe.supportedOptions().contains(StandardSocketOptions.SO_REUSEPORT)) {
        throw new IOException("this system cannot share a port; leave out statsd.udp_sockets");
      }
      return (InetSocketAddress) probe.bind(wanted).getLocalAddress();
    }
  }

  private long silentNanos() {
    long nowNanos = System.nanoTime();
    return readers.stream().mapToLong(reader -> nowNanos - reader.heardNanos()).min().orElseThrow();
  }
}
