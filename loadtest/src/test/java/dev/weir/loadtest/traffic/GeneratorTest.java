package dev.weir.loadtest.traffic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.loadtest.process.RunFailure;
import dev.weir.loadtest.sink.CheckingSink;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class GeneratorTest {
  private static final Generator.Pace ONE_AT_A_TIME = new Generator.Pace(1, 2, 0);

  private final Fleet fleet =
      new Fleet(
          new Shape(List.of(Points.DELTA), 2, 1, false),
          Protocol.OTLP_HTTP,
          0,
          Fleet.FirstReport.ONE);

  @Test
  void failedRequestGoesUnchangedToTheNextReceiverAndCountsOnce() {
    List<byte[]> failed = new ArrayList<>();
    List<byte[]> taken = new ArrayList<>();
    Sender down =
        request -> {
          failed.add(request.clone());
          throw new IOException("down");
        };

    try (var generator = new Generator(fleet, List.of(down, taken::add), ONE_AT_A_TIME)) {
      generator.round();

      assertThat(taken).singleElement().isEqualTo(failed.get(0));
      assertThat(generator.resends()).isOne();
      assertThat(fleet.total(Points.DELTA)).isEqualTo(2 * Shape.SERIES_PER_METRIC);
    }
  }

  @Test
  void refusalThatMustNotBeRetriedEndsTheRun() {
    try (var sink = CheckingSink.start()) {
      URI url = URI.create(sink.url());
      Sender otlpToAStore = Sender.otlpHttp(url.getPort(), url.getPath());

      try (var generator = new Generator(fleet, List.of(otlpToAStore), ONE_AT_A_TIME)) {
        assertThatThrownBy(generator::round)
            .isInstanceOf(RunFailure.class)
            .hasMessageContaining("status=400");
      }
      assertThat(sink.ledger().faults()).singleElement().asString().contains("not remote write");
    }
  }
}
