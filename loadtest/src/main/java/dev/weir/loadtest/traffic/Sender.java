package dev.weir.loadtest.traffic;

import dev.weir.loadtest.traffic.HttpSender.Encoding;
import java.io.IOException;

/** A way to one receiver on loopback. Safe on any thread. */
public interface Sender extends AutoCloseable {
  static Sender otlpHttp(int port, String path) {
    return otlpHttp(port, path, false);
  }

  static Sender otlpHttp(int port, String path, boolean gzip) {
    return new HttpSender(port, path, gzip ? Encoding.GZIP : Encoding.IDENTITY);
  }

  static Sender remoteWrite(int port) {
    return new ShardingSender(new HttpSender(port, "/api/v1/write", Encoding.SNAPPY));
  }

  static Sender statsd(int port) {
    return new UdpSender(port);
  }

  /**
   * Returns once the request is acknowledged. A refusal for good ends the run.
   *
   * @throws IOException where the protocol tells the client to send it again
   */
  void send(byte[] request) throws IOException;

  @Override
  default void close() {}
}
