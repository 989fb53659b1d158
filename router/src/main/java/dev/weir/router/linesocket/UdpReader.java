package dev.weir.router.linesocket;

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

/** Reads one UDP socket, on a thread that does nothing else. */
final class UdpReader {
  private static final Logger LOG = LoggerFactory.getLogger(UdpReader.class);
  private static final int WANTED_BUFFER_BYTES = 32 << 20;
  private static final int ROOMY_BUFFER_BYTES = 2 << 20;
  private static final long NAP_NANOS = 1_000_000;
  // More than the socket's buffer holds, so a drain empties it yet ends under a flood.
  private static final int MAX_DATAGRAMS_PER_READ = 100_000;
  private static final Duration LONG_AGO = Duration.ofDays(1);

  private final DatagramChannel socket;
  private final Selector selector;
  private final InetSocketAddress address;
  private final boolean roomy;
  private final Datagrams datagrams;
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(Datagrams.BUFFER_BYTES);
  private final Thread thread = new Thread(this::run, "weir-udp");
  private volatile boolean draining;
  private volatile long heardNanos = System.nanoTime() - LONG_AGO.toNanos();

  /** Binds, and starts reading. */
  UdpReader(InetSocketAddress wanted, boolean shared, Datagrams datagrams) throws IOException {
    this.datagrams = datagrams;
    socket = DatagramChannel.open();
    try {
      roomy = enlargeBuffer(socket) >= ROOMY_BUFFER_BYTES;
      if (shared) {
        socket.setOption(StandardSocketOptions.SO_REUSEPORT, true);
      }
      socket.bind(wanted).configureBlocking(false);
      selector = Selector.open();
      socket.register(selector, SelectionKey.OP_READ);
      address = (InetSocketAddress) socket.getLocalAddress();
    } catch (IOException | RuntimeException e) {
      socket.close();
      throw e;
    }
    thread.setDaemon(true);
    thread.start();
  }

  InetSocketAddress address() {
    return address;
  }

  long heardNanos() {
    return heardNanos;
  }

  void beginDrain() {
    draining = true;
    selector.wakeup();
  }

  void awaitDrained(Duration timeout) throws InterruptedException {
    thread.join(Math.max(1, timeout.toMillis()));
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
