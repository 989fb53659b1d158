package dev.weir.router.request.internal;

import static dev.weir.router.request.internal.RequestThreads.LARGE_BYTES;
import static dev.weir.router.request.internal.RequestThreads.WORTH_MOVING_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.router.net.Network;
import io.netty.channel.EventLoop;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class RequestThreadsTest {
  private final Network network = new Network(2, 10);
  private final EventLoop reader = network.loops().next();
  private final RequestThreads threads = new RequestThreads(network.loops(), 1);

  @AfterEach
  void close() {
    threads.close();
    network.close();
  }

  @Test
  void ordinaryRequestsStayWithTheirReader() throws Exception {
    assertThat(reader.inEventLoop(decodedOn(100, true))).isTrue();
    assertThat(reader.inEventLoop(decodedOn(LARGE_BYTES - 1, false))).isTrue();
  }

  @Test
  void aLargeRequestHoldsUpNoLoopUnlessTheRouterIsStopping() throws Exception {
    assertThat(decodedOn(LARGE_BYTES, false).getName()).startsWith("weir-large");

    threads.close();
    assertThat(reader.inEventLoop(decodedOn(LARGE_BYTES, false))).isTrue();
  }

  @Test
  void oneConnectionsBatchesUseEveryLoop() throws Exception {
    CompletableFuture<Thread> first = new CompletableFuture<>();
    CompletableFuture<Void> released = new CompletableFuture<>();
    Runnable slow =
        () -> {
          first.complete(Thread.currentThread());
          released.join();
        };
    reader.execute(() -> threads.decode(WORTH_MOVING_BYTES, true, slow));

    assertThat(reader.inEventLoop(first.get())).isFalse();
    assertThat(reader.inEventLoop(decodedOn(WORTH_MOVING_BYTES, true))).isTrue();
    released.complete(null);
  }

  private Thread decodedOn(long bytes, boolean multiplexed) throws Exception {
    CompletableFuture<Thread> ran = new CompletableFuture<>();
    reader.execute(
        () -> threads.decode(bytes, multiplexed, () -> ran.complete(Thread.currentThread())));
    return ran.get();
  }
}
