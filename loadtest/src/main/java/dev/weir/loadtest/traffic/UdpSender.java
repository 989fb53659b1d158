package dev.weir.loadtest.traffic;

import com.google.common.base.Splitter;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.RunFailure;
import dev.weir.loadtest.process.Waits;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/**
 * StatsD lines, packed into datagrams of the size that clients use.
 *
 * <p>On a shared machine the receiver is not always running, and its socket would overflow through
 * no fault of its own. So where Linux shows the socket's queue, each burst waits for it to empty.
 */
final class UdpSender implements Sender {
  private static final int DATAGRAM_BYTES = 1432;
  private static final Duration DRAIN_LIMIT = Duration.ofSeconds(30);
  private static final Duration DRAIN_POLL = Duration.ofMillis(1);
  private static final int LOCAL_ADDRESS_COLUMN = 1;
  private static final int QUEUES_COLUMN = 4;
  private static final List<Path> SOCKET_TABLES =
      Stream.of("/proc/net/udp", "/proc/net/udp6").map(Path::of).filter(Files::exists).toList();

  private final InetSocketAddress receiver;
  private final String hexPort;
  private final DatagramSocket socket;

  UdpSender(int port) {
    receiver = Loopback.socketAddress(port);
    hexPort = ":%04X".formatted(port);
    try {
      socket = new DatagramSocket(Loopback.socketAddress(0));
    } catch (IOException e) {
      throw new RunFailure("cannot open a UDP socket", e);
    }
  }

  @Override
  public synchronized void send(byte[] lines) {
    try {
      awaitEmptyQueue();
      int start = 0;
      while (start < lines.length) {
        int end = Math.min(start + DATAGRAM_BYTES, lines.length);
        while (lines[end - 1] != '\n') {
          end--;
        }
        socket.send(new DatagramPacket(lines, start, end - start, receiver));
        start = end;
      }
    } catch (IOException e) {
      // Sending again would count the first datagrams twice.
      throw new RunFailure("cannot send to " + receiver, e);
    }
  }

  @Override
  public void close() {
    socket.close();
  }

  private void awaitEmptyQueue() throws IOException {
    long start = System.nanoTime();
    while (hasQueue()) {
      if (Waits.since(start).compareTo(DRAIN_LIMIT) > 0) {
        throw new RunFailure("nothing reads the socket at " + receiver);
      }
      Waits.sleep(DRAIN_POLL);
    }
  }

  private boolean hasQueue() throws IOException {
    for (Path table : SOCKET_TABLES) {
      for (String row : Files.readAllLines(table)) {
        List<String> columns = Splitter.on(' ').omitEmptyStrings().splitToList(row);
        if (columns.get(LOCAL_ADDRESS_COLUMN).endsWith(hexPort)) {
          return !columns.get(QUEUES_COLUMN).endsWith(":00000000");
        }
      }
    }
    return false;
  }
}
