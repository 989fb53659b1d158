package dev.weir.client.export;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Sends DogStatsD or plain StatsD. Nothing is acknowledged, so a packet that is lost stays lost.
 */
public final class StatsdExporter implements Exporter {
  private static final int LARGEST_PACKET_BYTES = 65_507;

  private final PacketSocket socket;
  private final StatsdEncoder encoder;
  private final int packetBytes;
  private volatile Consumer<String> problems = problem -> {};

  private StatsdExporter(PacketSocket socket, StatsdEncoder encoder, int packetBytes) {
    this.socket = socket;
    this.encoder = encoder;
    this.packetBytes = packetBytes;
  }

  /** Sends datagrams, by default of up to 1,432 bytes, to an address such as "localhost:8125". */
  public static Builder udp(String hostAndPort) {
    int colon = hostAndPort.lastIndexOf(':');
    int port =
        hostAndPort.matches("(\\[.+]|[^:/\\s]+):\\d{1,5}")
            ? Integer.parseInt(hostAndPort.substring(colon + 1))
            : 0;
    if (port < 1 || port > 65_535) {
      throw new IllegalArgumentException(
          "\"" + hostAndPort + "\" is not a host and a port, such as localhost:8125");
    }
    return new Builder(() -> new PacketSocket.Udp(hostAndPort.substring(0, colon), port), 1432);
  }

  /**
   * Sends packets, by default of up to 8 KiB, to a Unix stream socket, and reconnects when that
   * breaks. Java has no Unix datagram sockets.
   */
  public static Builder unix(Path socket) {
    Objects.requireNonNull(socket);
    return new Builder(() -> new PacketSocket.UnixStream(socket), 8192);
  }

  @Override
  public void start(Consumer<String> problems) {
    this.problems = problems;
  }

  @Override
  public void export(Flush flush) throws IOException, InterruptedException {
    var packets = new ArrayList<byte[]>();
    var packet = new ByteArrayOutputStream();
    int tooLong = 0;
    for (String text : encoder.encode(flush, problems)) {
      byte[] line = (text + "\n").getBytes(StandardCharsets.UTF_8);
      if (line.length > LARGEST_PACKET_BYTES) {
        tooLong++;
        continue;
      }
      if (packet.size() > 0 && packet.size() + line.length > packetBytes) {
        packets.add(packet.toByteArray());
        packet.reset();
      }
      packet.writeBytes(line);
    }
    if (packet.size() > 0) {
      packets.add(packet.toByteArray());
      socket.send(packets);
    }
    if (tooLong > 0) {
      throw new IOException("left out " + tooLong + " lines that no packet can hold");
    }
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  @Override
  public String toString() {
    return "StatsD to " + socket;
  }

  /** The exporter's settings. */
  public static final class Builder {
    private final Supplier<PacketSocket> socket;
    private final Map<String, String> tags = new LinkedHashMap<>();
    private int packetBytes;
    private String namespace = "";
    private boolean plain;
    private List<Double> percentiles = List.of();

    private Builder(Supplier<PacketSocket> socket, int packetBytes) {
      this.socket = socket;
      this.packetBytes = packetBytes;
    }

    /** Goes before every name. */
    public Builder namespace(String namespace) {
      this.namespace = Objects.requireNonNull(namespace);
      return this;
    }

    /** A tag for every line whose metric has none of that name. */
    public Builder tag(String name, String value) {
      tags.put(Objects.requireNonNull(name), Objects.requireNonNull(value));
      return this;
    }

    /** Does without DogStatsD's extensions: {@code name;tag=value:1|c}, and timers. */
    public Builder plain() {
      plain = true;
      return this;
    }

    /** Sends a histogram's buckets, which a server can add up over processes. The default. */
    public Builder distribution() {
      percentiles = List.of();
      return this;
    }

    /** Sends a histogram's count, mean and these percentiles, such as 0.5 and 0.99. */
    public Builder percentiles(double... shares) {
      if (shares.length == 0
          || !Arrays.stream(shares).allMatch(share -> share >= 0 && share <= 1)) {
        throw new IllegalArgumentException(
            "give percentiles from 0 to 1, such as 0.99, not " + Arrays.toString(shares));
      }
      percentiles = Arrays.stream(shares).distinct().boxed().toList();
      return this;
    }

    /** The size to which packets are filled. A line that is longer gets a packet to itself. */
    public Builder maxPacketBytes(int bytes) {
      if (bytes < 1 || bytes > LARGEST_PACKET_BYTES) {
        throw new IllegalArgumentException("maxPacketBytes must be 1 to 65,507: " + bytes);
      }
      packetBytes = bytes;
      return this;
    }

    public StatsdExporter build() {
      var encoder = new StatsdEncoder(namespace, new LinkedHashMap<>(tags), plain, percentiles);
      return new StatsdExporter(socket.get(), encoder, packetBytes);
    }
  }
}
