package dev.weir.loadtest.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.net.InetAddresses;
import java.io.IOException;
import java.io.InputStream;
import java.net.DatagramSocket;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.URI;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;

/** Ports and HTTP calls on 127.0.0.1, the only address that this module talks to. */
public final class Loopback {
  public static final String HOST = "127.0.0.1";

  // Below the ephemeral range, or an outgoing connection could take the port of a killed process.
  private static final int FIRST_PORT = 12_000;
  private static final int PORTS = 20_000;
  private static final int TIMEOUT_MILLIS = 30_000;
  private static final AtomicInteger NEXT =
      new AtomicInteger(ThreadLocalRandom.current().nextInt(PORTS));

  private Loopback() {}

  /** An HTTP answer. Status 0 means that there was none, and the body says why. */
  public record Answer(int status, String body) {}

  /** A port that is free for both TCP and UDP. */
  public static int freePort() {
    for (int tried = 0; tried < PORTS; tried++) {
      int port = FIRST_PORT + NEXT.getAndIncrement() % PORTS;
      if (isFree(port)) {
        return port;
      }
    }
    throw new RunFailure("no free port on " + HOST);
  }

  public static String address(int port) {
    return HOST + ":" + port;
  }

  public static InetSocketAddress socketAddress(int port) {
    return new InetSocketAddress(InetAddresses.forString(HOST), port);
  }

  public static String url(int port, String path) {
    return "http://" + address(port) + path;
  }

  public static HttpURLConnection open(int port, String path) throws IOException {
    var connection =
        (HttpURLConnection) URI.create(url(port, path)).toURL().openConnection(Proxy.NO_PROXY);
    connection.setConnectTimeout(TIMEOUT_MILLIS);
    connection.setReadTimeout(TIMEOUT_MILLIS);
    return connection;
  }

  /** Reads to the end, which lets the connection be used again. */
  public static Answer answer(HttpURLConnection connection) throws IOException {
    int status = connection.getResponseCode();
    try (InputStream in =
        status < 400 ? connection.getInputStream() : connection.getErrorStream()) {
      return new Answer(status, in == null ? "" : new String(in.readAllBytes(), UTF_8));
    }
  }

  public static Answer get(int port, String path) {
    return call("GET", port, path);
  }

  public static Answer post(int port, String path) {
    return call("POST", port, path);
  }

  private static Answer call(String method, int port, String path) {
    try {
      HttpURLConnection connection = open(port, path);
      connection.setRequestMethod(method);
      connection.setRequestProperty("Accept", "*/*");
      return answer(connection);
    } catch (IOException e) {
      return new Answer(0, e.toString());
    }
  }

  private static boolean isFree(int port) {
    try (var tcp = new ServerSocket();
        var udp = new DatagramSocket(null)) {
      tcp.bind(socketAddress(port));
      udp.bind(socketAddress(port));
      return true;
    } catch (IOException taken) {
      return false;
    }
  }
}
