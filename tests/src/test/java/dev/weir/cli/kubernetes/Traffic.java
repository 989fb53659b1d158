package dev.weir.cli.kubernetes;

import static dev.weir.common.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.loadtest.process.Waits;
import dev.weir.loadtest.sink.CheckingSink;
import dev.weir.loadtest.sink.Settling;
import dev.weir.loadtest.traffic.Fleet;
import dev.weir.loadtest.traffic.Generator;
import dev.weir.loadtest.traffic.Points;
import dev.weir.loadtest.traffic.Protocol;
import dev.weir.loadtest.traffic.Sender;
import dev.weir.loadtest.traffic.Shape;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;

/** Every kind of point, sent to a router in the background, for windows of one second. */
final class Traffic implements AutoCloseable {
  private static final Settling SETTLING = new Settling(Duration.ofSeconds(1));
  private static final Shape SHAPE = new Shape(List.of(Points.values()), 4, 4, false);

  private final Fleet fleet = new Fleet(SHAPE, Protocol.OTLP_HTTP, 0.05, Fleet.FirstReport.ONE);
  private final AtomicLong rounds = new AtomicLong();
  private final CompletableFuture<Void> sending;
  private volatile boolean over;

  Traffic(int httpPort) {
    sending = CompletableFuture.runAsync(() -> send(httpPort), task -> new Thread(task).start());
  }

  void awaitMore() throws Exception {
    long enough = rounds.get() + 10;
    eventually(() -> assertThat(rounds).hasValueGreaterThan(enough));
  }

  void stopAndExpectExactTotals(CheckingSink sink) {
    over = true;
    Waits.await(sending);
    SETTLING.await(
        SHAPE.metrics().stream().mapToLong(fleet::total).sum(),
        () -> sink.ledger().increase(name -> true));
    SETTLING.hold();
    for (Points points : SHAPE.metrics()) {
      assertThat(sink.ledger().increase(points::isTotal))
          .as("%s", points)
          .isPositive()
          .isEqualTo((double) fleet.total(points));
    }
    assertThat(sink.ledger().faults()).isEmpty();
  }

  @Override
  public void close() {
    over = true;
  }

  private void send(int httpPort) {
    List<Sender> routers = List.of(Sender.otlpHttp(httpPort, "/v1/metrics"));
    try (var generator =
        new Generator(fleet, routers, new Generator.Pace(2, 1, SHAPE.series() * 5))) {
      generator.beginPhase();
      while (!over) {
        generator.round();
        rounds.incrementAndGet();
      }
    }
  }
}
