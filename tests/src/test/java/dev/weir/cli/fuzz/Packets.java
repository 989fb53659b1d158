package dev.weir.cli.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.drop.Drops;
import dev.weir.router.lines.LineFormat;
import dev.weir.router.lines.LinePipeline;
import dev.weir.router.lines.Stamps;
import dev.weir.router.route.Ingest;
import java.nio.ByteBuffer;
import java.util.function.BiFunction;

/** Takes packets of lines through a format and all that lies behind it. */
final class Packets {
  private final Downstream downstream;
  private final LinePipeline pipeline;

  Packets(BiFunction<Ingest, Drops, LineFormat> format, String settings) {
    downstream = new Downstream(settings);
    Ingest ingest = downstream.routing.newIngest();
    LineFormat strict = new Strict(format.apply(ingest, downstream.drops));
    pipeline = new LinePipeline(strict, ingest, downstream, downstream.clock, downstream.drops);
  }

  void send(byte[] packet) {
    assertThat(pipeline.inbox().offer(ByteBuffer.wrap(packet))).isTrue();
    work();
    downstream.endInput();
    work();
    assertThat(pipeline.unacknowledgedBytes()).isZero();
  }

  private void work() {
    int work;
    do {
      work = pipeline.doWork();
    } while (work > 0);
  }

  /** The pipeline survives a format that throws, which would hide the finding. */
  private record Strict(LineFormat format) implements LineFormat {
    @Override
    public void beginBatch() {
      format.beginBatch();
    }

    @Override
    public boolean isFull() {
      return format.isFull();
    }

    @Override
    public void line(byte[] bytes, int from, int to, Stamps stamps) {
      try {
        format.line(bytes, from, to, stamps);
      } catch (RuntimeException e) {
        throw new AssertionError(e);
      }
    }
  }
}
