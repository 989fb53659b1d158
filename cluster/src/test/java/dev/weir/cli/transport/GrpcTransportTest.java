package dev.weir.cli.transport;

import static dev.weir.common.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.weir.common.cluster.Endpoint;
import dev.weir.common.cluster.Reply;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.zip.CRC32;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(180)
class GrpcTransportTest {
  private static final long NEVER_MILLIS = 600_000;
  private static final Endpoint ECHO =
      (bytes, at, length, reply) -> reply.succeeded(Arrays.copyOfRange(bytes, at, at + length));
  private static final Endpoint CHECKSUM =
      (bytes, at, length, reply) -> reply.succeeded(checksum(bytes, at, length).getBytes(UTF_8));

  private final BlockingQueue<Reply> held = new LinkedBlockingQueue<>();
  private final Endpoint holding = (bytes, at, length, reply) -> held.add(reply);
  private final Deque<AutoCloseable> opened = new ArrayDeque<>();
  private GrpcTransport transport = open(new GrpcTransport(new ClusterTrust()));
  private ClusterServer server;
  private String address;

  @AfterEach
  void close() throws Exception {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }

  @Test
  void messageIsCopiedBeforeTheCallReturns() throws Exception {
    serve(0, ECHO);
    // The first round finds the stream connecting, the second finds it open.
    for (int round = 0; round < 2; round++) {
      byte[] reused = "frame and more".getBytes(UTF_8);
      Outcome outcome = new Outcome();
      transport.call(address, reused, 5, NEVER_MILLIS, outcome);
      Arrays.fill(reused, (byte) 0);
      assertThat(outcome.get()).isEqualTo("frame");
    }
    assertThat(call("").get()).isEmpty();
  }

  @Test
  void answersComeInAnyOrder() throws Exception {
    serve(0, holding);
    Outcome first = call("1");
    Outcome second = call("2");
    Reply toFirst = held.take();

    held.take().failed("the disk is full");
    assertThat(second.get()).isEqualTo("failed: the disk is full");
    assertThat(first).isNotDone();
    toFirst.succeeded("logged".getBytes(UTF_8));
    assertThat(first.get()).isEqualTo("logged");
  }

  @Test
  void handoverFarOverTheUsualLimitArrivesWhole() throws Exception {
    serve(0, CHECKSUM);
    byte[] handover = new byte[40 << 20];
    new Random(1).nextBytes(handover);

    assertThat(call(handover, NEVER_MILLIS).get())
        .isEqualTo(checksum(handover, 0, handover.length));
  }

  @Test
  void garbageDoesNotGrowWithTheBytes() throws Exception {
    serve(0, CHECKSUM);
    byte[] frame = new byte[1 << 20];
    repeat(frame, 20);

    long before = allocatedBytes();
    repeat(frame, 50);

    assertThat((allocatedBytes() - before) / 50).isLessThan(frame.length / 8);
  }

  @Test
  void brokenStreamFailsItsCallsAndIsMadeAgain() throws Exception {
    serve(0, holding);
    int port = server.port();
    Outcome pending = call("lost");
    held.take();

    server.close();
    assertThat(pending.get()).startsWith("failed: " + address);
    eventually(() -> assertThat(call("x").get()).containsIgnoringCase("refused"));

    serve(port, ECHO);
    eventually(() -> assertThat(call("back").get()).isEqualTo("back"));
  }

  @Test
  void silentPeerTimesOutAndIsSentOnlySoMuch() throws Exception {
    transport = open(new GrpcTransport(new ClusterTrust(), 1 << 20, NEVER_MILLIS));
    serve(0, holding);
    Outcome late = call(new byte[1 << 20], 50);

    assertThat(late.get()).endsWith("no answer in time");
    assertThat(call("more").getNow("sent")).endsWith("too much is waiting for its answer");

    held.take().succeeded(new byte[0]);
    eventually(() -> assertThat(call("more")).isNotDone());
    assertThat(late.replies).isEqualTo(1);
  }

  @Test
  void eachCallTimesOutByItsOwnDeadline() throws Exception {
    serve(0, holding);
    Outcome patient = call("patient");
    Outcome second = call(new byte[1], 150);
    Outcome first = call(new byte[1], 50);

    assertThat(first.get()).endsWith("no answer in time");
    assertThat(second.get()).endsWith("no answer in time");
    assertThat(patient).isNotDone();
  }

  @Test
  void streamGoesOnPastTheMessagesAskedForAtFirst() throws Exception {
    serve(0, (message, offset, length, reply) -> reply.succeeded(new byte[0]));
    repeat(new byte[1], 2 * ClusterWire.MESSAGES_AHEAD + 1);
  }

  @Test
  void peerThatNeverAnswersGetsANewStream() throws Exception {
    transport = open(new GrpcTransport(new ClusterTrust(), 1, 200));
    serve(0, holding);
    call(new byte[1], 50).get();

    eventually(() -> assertThat(call("more")).isNotDone());
  }

  @Test
  void idleAddressIsClosed() throws Exception {
    transport = open(new GrpcTransport(new ClusterTrust(), 1 << 20, 200));
    serve(0, ECHO);
    assertThat(call("a").get()).isEqualTo("a");

    eventually(() -> assertThat(transport.connections()).isEmpty());
    assertThat(call("b").get()).isEqualTo("b");
  }

  @Test
  void closingFailsWhatIsPendingAndWhatFollows() throws Exception {
    serve(0, holding);
    Outcome pending = call("a");
    held.take();

    transport.close();

    assertThat(pending.get(0, SECONDS)).endsWith("shutting down");
    assertThat(call("b").get(0, SECONDS)).endsWith("shutting down");
  }

  private void serve(int port, Endpoint endpoint) throws IOException {
    server =
        open(
            ClusterServer.start(
                new InetSocketAddress("127.0.0.1", port), endpoint, new ClusterTrust(), List.of()));
    address = "127.0.0.1:" + server.port();
  }

  private <T extends AutoCloseable> T open(T resource) {
    opened.push(resource);
    return resource;
  }

  private Outcome call(String message) {
    return call(message.getBytes(UTF_8), NEVER_MILLIS);
  }

  private Outcome call(byte[] message, long timeoutMillis) {
    Outcome outcome = new Outcome();
    transport.call(address, message, message.length, timeoutMillis, outcome);
    return outcome;
  }

  private void repeat(byte[] frame, int times) throws Exception {
    for (int i = 0; i < times; i++) {
      assertThat(call(frame, NEVER_MILLIS).get()).doesNotStartWith("failed");
    }
  }

  private static long allocatedBytes() {
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    return Thread.getAllStackTraces().keySet().stream()
        .filter(t -> t == Thread.currentThread() || t.getName().startsWith("weir-cluster"))
        .mapToLong(t -> threads.getThreadAllocatedBytes(t.getId()))
        .sum();
  }

  private static String checksum(byte[] bytes, int at, int length) {
    CRC32 crc = new CRC32();
    crc.update(bytes, at, length);
    return length + "/" + crc.getValue();
  }

  private static final class Outcome extends CompletableFuture<String> implements Reply {
    volatile int replies;

    @Override
    public void succeeded(byte[] answer) {
      finish(new String(answer, UTF_8));
    }

    @Override
    public void failed(String reason) {
      finish("failed: " + reason);
    }

    private synchronized void finish(String text) {
      replies++;
      complete(text);
    }
  }
}
