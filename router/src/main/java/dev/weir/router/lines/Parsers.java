package dev.weir.router.lines;

import dev.weir.common.drop.Drops;
import dev.weir.common.time.Clock;
import dev.weir.router.forward.Forwarder;
import dev.weir.router.lines.internal.LineKey;
import dev.weir.router.route.Ingest;
import dev.weir.router.route.Routing;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The threads that parse one protocol. Each has caches of its own, so it is made only when its
 * first line comes.
 */
public final class Parsers {
  /** How to read a protocol. Each format and each key is for one thread. */
  public record Protocol(
      String name, BiFunction<Ingest, Drops, LineFormat> formats, Supplier<LineKey> keys) {}

  private final String name;
  private final Inbox inbox;
  private final IntFunction<LinePipeline> newPipeline;
  private final AtomicReferenceArray<CompletableFuture<LinePipeline>> pipelines;

  public Parsers(
      Protocol protocol,
      int threads,
      Routing routing,
      Forwarder forwarder,
      Clock clock,
      Drops drops) {
    name = protocol.name();
    pipelines = new AtomicReferenceArray<>(threads);
    inbox = new Inbox(LinePipeline.INBOX_BYTES, threads, protocol.keys(), this::wake);
    newPipeline =
        lane -> {
          Ingest ingest = routing.newIngest();
          LineFormat format = protocol.formats().apply(ingest, drops);
          return new LinePipeline(format, ingest, forwarder, clock, drops, inbox, lane);
        };
  }

  public Inbox inbox() {
    return inbox;
  }

  /** The lines read so far, good and bad. */
  public long lines() {
    return started().mapToLong(LinePipeline::lines).sum();
  }

  public long unacknowledgedBytes() {
    return started().mapToLong(LinePipeline::unacknowledgedBytes).sum();
  }

  /** Once nothing more is offered: see {@link LinePipeline#stop}. */
  public void stop(Duration timeout) throws InterruptedException {
    List<LinePipeline> all = asked().map(CompletableFuture::join).toList();
    all.forEach(pipeline -> pipeline.beginStop(timeout));
    for (LinePipeline pipeline : all) {
      pipeline.awaitStopped();
    }
  }

  private Stream<CompletableFuture<LinePipeline>> asked() {
    return IntStream.range(0, pipelines.length()).mapToObj(pipelines::get).filter(Objects::nonNull);
  }

  private Stream<LinePipeline> started() {
    return asked().filter(CompletableFuture::isDone).map(CompletableFuture::join);
  }

  /**
   * Runs under the lane's lock, so a lane gets one pipeline. Making it takes a moment, in which a
   * socket's buffer could overflow, so the reader does not wait for that.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // Waking cannot fail.
  private void wake(int lane) {
    CompletableFuture<LinePipeline> pipeline = pipelines.get(lane);
    if (pipeline == null) {
      pipelines.set(
          lane, CompletableFuture.supplyAsync(() -> start(lane), task -> new Thread(task).start()));
    } else {
      pipeline.thenAccept(LinePipeline::wake);
    }
  }

  private LinePipeline start(int lane) {
    LinePipeline pipeline = newPipeline.apply(lane);
    pipeline.start("weir-" + name + "-" + lane);
    return pipeline;
  }
}
