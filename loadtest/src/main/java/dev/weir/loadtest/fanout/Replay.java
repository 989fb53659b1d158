package dev.weir.loadtest.fanout;

import dev.weir.loadtest.process.RunFailure;
import dev.weir.loadtest.process.Waits;
import dev.weir.loadtest.process.WeirProcess;
import dev.weir.loadtest.process.WeirProcess.Listener;
import dev.weir.loadtest.traffic.Fleet;
import dev.weir.loadtest.traffic.Points;
import dev.weir.loadtest.traffic.Protocol;
import dev.weir.loadtest.traffic.Sender;
import dev.weir.loadtest.traffic.Shape;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One round of requests, encoded beforehand and sent over and over, so that sending takes little of
 * the machine. A router keeps no values, so a repeat is as much work as the first.
 */
final class Replay {
  private static final int PODS_PER_REQUEST = 8;
  private static final Shape SHAPE = Shape.standard(Points.COUNTER, 1_000_000, 10_000, false);
  // As many as a Collector's exporter has by default.
  private static final int CALLS_PER_CONNECTION = 10;

  /** Gzipped OTLP over gRPC, and DogStatsD over TCP. */
  enum Input {
    OTLP,
    STATSD;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private final Input input;
  private final int connections;
  private final List<byte[]> requests;

  Replay(Input input, int connections) {
    this.input = input;
    this.connections = connections;
    Protocol protocol = input == Input.OTLP ? Protocol.OTLP_GRPC : Protocol.STATSD;
    var fleet = new Fleet(SHAPE, protocol, 0, Fleet.FirstReport.ONE);
    requests =
        IntStream.range(0, SHAPE.pods() / PODS_PER_REQUEST)
            .mapToObj(i -> fleet.request(i * PODS_PER_REQUEST, (i + 1) * PODS_PER_REQUEST))
            .map(request -> input == Input.OTLP ? Sender.gzip(request) : request)
            .toList();
  }

  /** Sends until it is closed. */
  Run start(WeirProcess router) {
    return new Run(Stream.generate(() -> connect(router)).limit(connections).toList());
  }

  private Sender connect(WeirProcess router) {
    return input == Input.OTLP
        ? Sender.otlpGrpcAlreadyGzipped(router.port(Listener.OTLP_GRPC))
        : Sender.lines(router.port(Listener.STATSD_TCP));
  }

  /** The threads that send. A request that fails ends the run. */
  final class Run implements AutoCloseable {
    private final List<Sender> senders;
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final List<Future<?>> sending = new ArrayList<>();
    private final AtomicLong begun = new AtomicLong();
    private final AtomicLong sent = new AtomicLong();
    private volatile boolean closing;

    private Run(List<Sender> senders) {
      this.senders = senders;
      int each = input == Input.OTLP ? CALLS_PER_CONNECTION : 1;
      for (Sender sender : senders) {
        for (int i = 0; i < each; i++) {
          sending.add(threads.submit(() -> sendUntilClosed(sender)));
        }
      }
    }

    long samples() {
      return sent.get() * PODS_PER_REQUEST * SHAPE.seriesPerPod();
    }

    @Override
    public void close() {
      closing = true;
      try {
        sending.forEach(Waits::await);
      } finally {
        threads.shutdownNow();
        senders.forEach(Sender::close);
      }
    }

    private void sendUntilClosed(Sender sender) {
      try {
        while (!closing) {
          sender.send(requests.get((int) (begun.getAndIncrement() % requests.size())));
          sent.incrementAndGet();
        }
      } catch (IOException e) {
        throw new RunFailure("a request was refused", e);
      }
    }
  }
}
