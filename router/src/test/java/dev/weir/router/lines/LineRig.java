package dev.weir.router.lines;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.config.ConfigLoader;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.router.route.Ingest;
import dev.weir.router.route.Routing;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;

/** A format with the real rules behind it, stepped by hand on a fake clock. */
public final class LineRig {
  /** On the border of a minute. */
  public static final long START_MILLIS = 1_800_000_000_000L;

  public long nowMillis = START_MILLIS;
  public final Drops drops = new Drops(() -> nowMillis);
  public final FakeForwarder forwarder = new FakeForwarder();
  public final Routing routing;
  public final LinePipeline pipeline;

  public LineRig(BiFunction<Ingest, Drops, LineFormat> format, String config) {
    routing = new Routing(ConfigLoader.parse(config), () -> nowMillis, drops);
    Ingest ingest = routing.newIngest();
    pipeline =
        new LinePipeline(
            strict(format.apply(ingest, drops)), ingest, forwarder, () -> nowMillis, drops);
  }

  public LineRig send(String packet) {
    return send(Text.of(packet));
  }

  public LineRig send(byte[] packet) {
    assertThat(pipeline.inbox().offer(ByteBuffer.wrap(packet))).isTrue();
    return pass(0);
  }

  /** Moves the clock, and works until idle. */
  public LineRig pass(long millis) {
    nowMillis += millis;
    int work;
    do {
      work = pipeline.doWork();
    } while (work > 0);
    return this;
  }

  /**
   * Ends the batch, and gives every sample so far as {@code output=value}, any weight after a *.
   */
  public List<String> written() {
    pass(1000);
    return forwarder.samples().stream()
        .map(
            sample ->
                sample.output()
                    + "="
                    + plain(sample.value())
                    + (sample.weight() == 1 ? "" : "*" + plain(sample.weight())))
        .toList();
  }

  public long dropped() {
    return Arrays.stream(DropReason.values()).mapToLong(drops::total).sum();
  }

  /** The pipeline survives a format that throws; a test should not. */
  private static LineFormat strict(LineFormat format) {
    return new LineFormat() {
      @Override
      public void beginBatch() {
        format.beginBatch();
      }

      @Override
      public boolean isFull() {
        return format.isFull();
      }

      @Override
      public void source(long address) {
        format.source(address);
      }

      @Override
      public void line(byte[] bytes, int from, int to, Stamps stamps) {
        try {
          format.line(bytes, from, to, stamps);
        } catch (RuntimeException e) {
          throw new AssertionError(Text.show(bytes, from, to), e);
        }
      }
    };
  }

  private static String plain(double number) {
    return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
  }
}
