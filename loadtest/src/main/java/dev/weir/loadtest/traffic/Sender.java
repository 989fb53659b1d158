package dev.weir.loadtest.traffic;

import dev.weir.loadtest.traffic.GrpcSender.Gzip;
import dev.weir.loadtest.traffic.HttpSender.Encoding;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.zip.GZIPOutputStream;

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

  static Sender lines(int tcpPort) {
    return new TcpSender(tcpPort);
  }

  /** For requests that have been through {@link #gzip}. */
  static Sender otlpGrpcAlreadyGzipped(int port) {
    return new GrpcSender(port, Gzip.DONE);
  }

  static byte[] gzip(byte[] request) {
    var bytes = new ByteArrayOutputStream();
    try (var out = new GZIPOutputStream(bytes)) {
      out.write(request);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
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
