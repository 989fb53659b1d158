package dev.weir.router.linesocket;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.weir.common.drop.Drops;
import dev.weir.router.lines.Inbox;
import dev.weir.router.net.Listener;
import dev.weir.router.pods.SourceAddress;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads a UDP socket on a thread that does nothing else. */
public final class UdpListener implements Listener {
  private static final Logger LOG = LoggerFactory.getLogger(UdpListener.class);
  private static final int WANTED_BUFFER_BYTES = 32 << 20;
  private static final int ROOMY_BUFFER_BYTES = 2 << 20;
  private static final long NAP_NANOS = 1_000_000;
  // More than the socket's buffer holds, so a drain empties it yet ends under a flood.
  private static final int MAX_DATAGRAMS_PER_READ = 100_000;
  private static final long IN_USE_NANOS = Duration.ofMinutes(1).toNanos();
  // StatsD clients commonly flush every second or two.
  private static final long QUIET_NANOS = Duration.ofSeconds(3).toNanos();
  private static final Duration QUIET_POLL = Duration.ofMillis(20);

  private final DatagramChannel socket;
  private final Selector selector;
  private final InetSocketAddress address;
  private final boolean roomy;
  private final KernelDrops kernelDrops;
  private final Datagrams datagrams;
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(Datagrams.BUFFER_BYTES);
  private final Thread reader = new Thread(this::run, "weir-udp");
  private volatile boolean draining;
  private volatile long heardNanos = System.nanoTime() - IN_USE_NANOS;

  /** Binds at once. */
  public UdpListener(InetSocketAddress wanted, Inbox inbox, Drops drops) throws IOException {
    socket = DatagramChannel.open();
    try {
      roomy = enlargeBuffer(socket) >= ROOMY_BUFFER_BYTES;
      socket.bind(wanted).configureBlocking(false);
      selector = Selector.open();
      socket.register(selector, SelectionKey.OP_READ);
      address = (InetSocketAddress) socket.getLocalAddress();
    } catch (IOException | RuntimeException e) {
      socket.close();
      throw e;
    }
    kernelDrops = new KernelDrops(address.getPort());
    datagrams = new Datagrams(inbox, drops);
    reader.setDaemon(true);
    reader.start();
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
    if (limit.isZero() || startNanos - heardNanos >= IN_USE_NANOS) {
      return;
    }
    LOG.info("Reading UDP until its traffic has left, for {} ms at most", limit.toMillis());
    while (Math.min(System.nanoTime() - startNanos, System.nanoTime() - heardNanos) < QUIET_NANOS) {
      if (System.nanoTime() - startNanos >= limit.toNanos()) {
        LOG.warn("UDP may still be arriving on {}; whatever comes now is lost", address);
        return;
      }
      Uninterruptibles.sleepUninterruptibly(QUIET_POLL);
    }
  }

  @Override
  public void beginDrain() {
    draining = true;
    selector.wakeup();
  }

  @Override
  public void awaitDrained(Duration timeout) throws InterruptedException {
    reader.join(Math.max(1, timeout.toMillis()));
  }

  /** Linux grants what it can; other systems refuse, and are asked for less. */
  private static int enlargeBuffer(DatagramChannel socket) throws IOException {
    for (int bytes = WANTED_BUFFER_BYTES; bytes >= ROOMY_BUFFER_BYTES; bytes /= 2) {
      try {
        socket.setOption(StandardSocketOptions.SO_RCVBUF, bytes);
        break;
      } catch (IOException e) {
        LOG.debug("No UDP receive buffer of {} bytes", bytes, e);
      }
    }
    return socket.getOption(StandardSocketOptions.SO_RCVBUF);
  }

  private void run() {
    try (socket;
        selector) {
      while (!draining) {
        if (readAll() > 0 && roomy) {
          // Being woken for each datagram would cost more than parsing it.
          LockSupport.parkNanos(NAP_NANOS);
        } else {
          selector.select(ready -> {});
        }
      }
      readAll();
    } catch (IOException e) {
      LOG.error("Stopped reading UDP on {}", address, e);
    }
  }

  private int readAll() throws IOException {
    int count = 0;
    SocketAddress peer;
    while (count < MAX_DATAGRAMS_PER_READ && (peer = socket.receive(buffer.clear())) != null) {
      datagrams.deliver(buffer.flip(), SourceAddress.of(peer));
      count++;
    }
    if (count > 0) {
      heardNanos = System.nanoTime();
    }
    return count;
  }
}
