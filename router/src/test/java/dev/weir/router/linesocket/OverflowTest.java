package dev.weir.router.linesocket;

import static dev.weir.router.net.Waiting.PATIENCE;
import static dev.weir.router.net.Waiting.until;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.time.Clock;
import dev.weir.router.lines.Inbox;
import dev.weir.router.lines.Inboxes;
import dev.weir.router.lines.Text;
import dev.weir.router.net.Network;
import dev.weir.router.net.StreamListener;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** What each kind of socket does when the parser falls behind. */
class OverflowTest {
  private static final InetSocketAddress ANY_PORT = new InetSocketAddress("127.0.0.1", 0);

  private final Drops drops = new Drops(Clock.SYSTEM);

  @Test
  void udpCountsTheLinesThatDoNotFit() throws Exception {
    Inbox inbox = Inboxes.withCapacity(120);
    UdpListener listener = new UdpListener(ANY_PORT, inbox, drops);
    byte[] lines = Text.of("hits:1|c\nhits:1|c");
    try (DatagramSocket socket = new DatagramSocket()) {
      for (int i = 0; i < 10; i++) {
        socket.send(new DatagramPacket(lines, lines.length, listener.address()));
      }
    }

    until(() -> assertThat(drops.total(DropReason.OVERLOADED)).isEqualTo(12));
    assertThat(Inboxes.takeLines(inbox)).isEqualTo(8);
    listener.beginDrain();
    listener.awaitDrained(PATIENCE);
  }

  @Test
  void aStreamWaitsAndLosesNothing() throws Exception {
    Inbox inbox = Inboxes.withCapacity(128 << 10);
    try (Network network = new Network(1, 10)) {
      StreamListener listener = listen(network, Framing.NEWLINES, inbox);
      FutureTask<Integer> sender =
          new FutureTask<>(
              () -> {
                try (SocketChannel socket = SocketChannel.open(listener.address())) {
                  return socket.write(ByteBuffer.wrap(Text.of("hits:1|c\n".repeat(100_000))));
                }
              });
      new Thread(sender).start();

      AtomicInteger lines = new AtomicInteger();
      until(() -> assertThat(lines.addAndGet(Inboxes.takeLines(inbox))).isEqualTo(100_000));
      assertThat(sender.get()).isEqualTo(900_000);
      assertThat(drops.total(DropReason.OVERLOADED)).isZero();
    }
  }

  @Test
  void aPacketWithoutItsLengthEndsTheConnection() throws Exception {
    try (Network network = new Network(1, 10);
        SocketChannel socket =
            SocketChannel.open(
                listen(network, Framing.LENGTH_PREFIXES, Inboxes.withCapacity(1000)).address())) {
      socket.write(ByteBuffer.wrap(Text.of("hits:1|c\n")));

      assertThat(socket.read(ByteBuffer.allocate(1))).isEqualTo(-1);
      assertThat(drops.lastExample(DropReason.TOO_LARGE)).contains("no length before it");
    }
  }

  private StreamListener listen(Network network, Framing framing, Inbox inbox) throws IOException {
    return new StreamListener(
        network,
        ANY_PORT,
        pipeline ->
            pipeline.addLast(new LineConnection(pipeline.channel(), framing, inbox, drops)));
  }
}
