package dev.weir.cli.page;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.weir.loadtest.process.Loopback;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Sends one datagram to a port of loopback. */
final class Statsd {
  private Statsd() {}

  static void send(int port, int count, IntFunction<String> line) throws IOException {
    send(port, IntStream.range(0, count).mapToObj(line).collect(joining("\n")));
  }

  static void send(int port, String lines) throws IOException {
    byte[] bytes = lines.getBytes(UTF_8);
    try (DatagramSocket socket = new DatagramSocket()) {
      socket.send(new DatagramPacket(bytes, bytes.length, Loopback.socketAddress(port)));
    }
  }
}
