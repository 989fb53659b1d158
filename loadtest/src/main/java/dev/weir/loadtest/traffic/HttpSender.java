package dev.weir.loadtest.traffic;

import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.RunFailure;
import java.io.IOException;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.util.Set;
import org.xerial.snappy.Snappy;

/** OTLP over HTTP, or remote write. */
record HttpSender(int port, String path, Encoding encoding) implements Sender {
  /** Snappy is for remote write, and the others are for OTLP. */
  enum Encoding {
    IDENTITY,
    GZIP,
    SNAPPY
  }

  private static final Set<Integer> OTLP_RETRIES = Set.of(429, 502, 503, 504);

  @Override
  public void send(byte[] request) throws IOException {
    boolean remoteWrite = encoding == Encoding.SNAPPY;
    byte[] body =
        switch (encoding) {
          case IDENTITY -> request;
          case GZIP -> Sender.gzip(request);
          case SNAPPY -> Snappy.compress(request);
        };
    HttpURLConnection connection = Loopback.open(port, path);
    connection.setDoOutput(true);
    connection.setFixedLengthStreamingMode(body.length);
    connection.setRequestProperty("Content-Type", "application/x-protobuf");
    if (remoteWrite) {
      connection.setRequestProperty("Content-Encoding", "snappy");
      connection.setRequestProperty("X-Prometheus-Remote-Write-Version", "0.1.0");
    } else if (encoding == Encoding.GZIP) {
      connection.setRequestProperty("Content-Encoding", "gzip");
    }
    try (OutputStream out = connection.getOutputStream()) {
      out.write(body);
    }
    Loopback.Answer answer = Loopback.answer(connection);
    if (OTLP_RETRIES.contains(answer.status()) || (remoteWrite && answer.status() >= 500)) {
      throw new IOException(answer.toString());
    }
    if (answer.status() / 100 != 2) {
      throw new RunFailure("a request was refused for good: " + answer);
    }
  }
}
