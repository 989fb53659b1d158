package dev.weir.client.export;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.UnixDomainSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Carries StatsD packets. */
interface PacketSocket extends Closeable {
  void send(List<byte[]> packets) throws IOException, InterruptedException;

  /** Datagrams to a host, whose name is looked up at each flush in case it has moved. */
  record Udp(String host, int port) implements PacketSocket {
    // A flush in one burst would overrun a receiver's socket buffer.
    private static final int BYTES_PER_MILLISECOND = 8192;

    @Override
    public void send(List<byte[]> packets) throws IOException, InterruptedException {
      var address = new InetSocketAddress(host, port);
      if (address.isUnresolved()) {
        throw new UnknownHostException(host);
      }
      try (DatagramChannel channel = DatagramChannel.open()) {
        int burst = 0;
        for (byte[] packet : packets) {
          burst += channel.send(ByteBuffer.wrap(packet), address);
          if (burst >= BYTES_PER_MILLISECOND) {
            Thread.sleep(1);
            burst = 0;
          }
        }
      }
    }

    @Override
    public void close() {}

    @Override
    public String toString() {
      return host + ":" + port;
    }
  }

  /** A Unix stream socket, on which each packet follows its length, as DogStatsD has it. */
  final class UnixStream implements PacketSocket {
    private final Path path;
    private @Nullable SocketChannel channel;

    UnixStream(Path path) {
      this.path = path;
    }

    @Override
    public void send(List<byte[]> packets) throws IOException {
      for (byte[] packet : packets) {
        try {
          write(packet);
        } catch (IOException broken) {
          // A receiver discards a packet that was cut short, so this one cannot count twice.
          close();
          write(packet);
        }
      }
    }

    private void write(byte[] packet) throws IOException {
      if (channel == null) {
        channel = connect();
      }
      var frame = ByteBuffer.allocate(Integer.BYTES + packet.length).order(ByteOrder.LITTLE_ENDIAN);
      frame.putInt(packet.length).put(packet).flip();
      while (frame.hasRemaining()) {
        channel.write(frame);
      }
    }

    private SocketChannel connect() throws IOException {
      try {
        return SocketChannel.open(UnixDomainSocketAddress.of(path));
      } catch (IOException e) {
        throw new IOException(
            "cannot connect ("
                + e.getMessage()
                + "); it must be a stream socket, not a datagram one",
            e);
      }
    }

    @Override
    public void close() throws IOException {
      SocketChannel open = channel;
      channel = null;
      if (open != null) {
        open.close();
      }
    }

    @Override
    public String toString() {
      return path.toString();
    }
  }
}
