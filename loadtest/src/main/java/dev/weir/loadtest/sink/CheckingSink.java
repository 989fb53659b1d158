package dev.weir.loadtest.sink;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.RunFailure;
import dev.weir.proto.remotewrite.v1.TimeSeries;
import dev.weir.proto.remotewrite.v1.WriteRequest;
import java.io.IOException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.Recorder;
import org.xerial.snappy.Snappy;

/** Stands where the store would: takes remote write 1.0 on a free loopback port. */
public final class CheckingSink implements AutoCloseable {
  private static final String PATH = "/api/v1/push";
  private static final int STRICT_HISTORY = 256;

  private final Ledger ledger;
  private final HttpServer server;
  private final ExecutorService threads = Executors.newFixedThreadPool(4);
  private final Recorder lagMillis = new Recorder(3);
  private volatile boolean available = true;

  private CheckingSink(Ledger ledger, HttpServer server) {
    this.ledger = ledger;
    this.server = server;
  }

  /** Checks labels, and remembers enough samples to tell any resend from a fault. */
  public static CheckingSink start() {
    return start(new Ledger(STRICT_HISTORY, true));
  }

  public static CheckingSink start(Ledger ledger) {
    try {
      var sink = new CheckingSink(ledger, HttpServer.create(Loopback.socketAddress(0), 0));
      sink.server.createContext(PATH, sink::handle);
      sink.server.setExecutor(sink.threads);
      sink.server.start();
      return sink;
    } catch (IOException e) {
      throw new RunFailure("cannot open the sink", e);
    }
  }

  public String url() {
    return Loopback.url(server.getAddress().getPort(), PATH);
  }

  /** The line of Weir's configuration that makes it write here. */
  public String remoteWriteYaml() {
    return "remote_write: [{url: \"" + url() + "\"}]\n";
  }

  public Ledger ledger() {
    return ledger;
  }

  /** While it is not, every request is answered with 503. */
  public void setAvailable(boolean available) {
    this.available = available;
  }

  /** How long after its timestamp each sample arrived, since the last call. */
  public Histogram takeLagMillis() {
    return lagMillis.getIntervalHistogram();
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      byte[] body = exchange.getRequestBody().readAllBytes();
      exchange.sendResponseHeaders(available ? store(body) : 503, -1);
    }
  }

  private int store(byte[] body) {
    long arrivalMillis = System.currentTimeMillis();
    try {
      WriteRequest request = WriteRequest.parseFrom(Snappy.uncompress(body));
      ledger.append(request);
      for (TimeSeries series : request.getTimeseriesList()) {
        series.getSamplesList().forEach(each -> lag(arrivalMillis - each.getTimestamp()));
        series.getHistogramsList().forEach(each -> lag(arrivalMillis - each.getTimestamp()));
      }
      return 204;
    } catch (IOException e) {
      ledger.fault("a request that is not remote write 1.0: " + e.getMessage());
      return 400;
    }
  }

  private void lag(long millis) {
    lagMillis.recordValue(Math.max(0, millis));
  }
}
