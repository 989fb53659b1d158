package dev.weir.cli.transport;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.weir.common.cluster.Reply;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The calls of one connection that have no answer yet. One that has timed out still counts against
 * the bound, since its bytes may be queued for a peer that is not reading.
 */
final class PendingCalls {
  // So that many tiny calls are bounded too.
  private static final int OVERHEAD_BYTES = 1024;

  private final String timeoutReason;
  private final ScheduledExecutorService timers;
  private final long maxBytes;
  private final Map<Long, Pending> calls = new HashMap<>();
  private long lastId;
  private long bytes;

  PendingCalls(String address, ScheduledExecutorService timers, long maxBytes) {
    this.timeoutReason = address + ": no answer in time";
    this.timers = timers;
    this.maxBytes = maxBytes;
  }

  /** Returns the call's id. */
  synchronized long add(int length, long timeoutMillis, Reply reply) {
    var waiting = new AtomicReference<@Nullable Reply>(reply);
    Future<?> timer =
        timers.schedule(() -> fail(waiting, timeoutReason), timeoutMillis, MILLISECONDS);
    long deadlineNanos = System.nanoTime() + MILLISECONDS.toNanos(timeoutMillis);
    Pending call = new Pending(length + OVERHEAD_BYTES, deadlineNanos, timer, waiting);
    calls.put(++lastId, call);
    bytes += call.bytes();
    return lastId;
  }

  synchronized @Nullable Pending remove(long id) {
    Pending call = calls.remove(id);
    if (call != null) {
      bytes -= call.bytes();
    }
    return call;
  }

  synchronized List<Pending> removeAll() {
    List<Pending> all = List.copyOf(calls.values());
    calls.clear();
    bytes = 0;
    return all;
  }

  synchronized boolean full() {
    return bytes >= maxBytes;
  }

  synchronized boolean isEmpty() {
    return calls.isEmpty();
  }

  synchronized boolean anyOverdueBy(long millis) {
    long thenNanos = System.nanoTime() - MILLISECONDS.toNanos(millis);
    return calls.values().stream().anyMatch(call -> thenNanos - call.deadlineNanos() > 0);
  }

  private static void fail(AtomicReference<@Nullable Reply> waiting, String reason) {
    Reply reply = waiting.getAndSet(null);
    if (reply != null) {
      reply.failed(reason);
    }
  }

  /** Of an answer, a timeout and a broken stream, only the first reaches the caller. */
  record Pending(
      int bytes, long deadlineNanos, Future<?> timer, AtomicReference<@Nullable Reply> waiting) {
    void succeed(byte[] answer) {
      timer.cancel(false);
      Reply reply = waiting.getAndSet(null);
      if (reply != null) {
        reply.succeeded(answer);
      }
    }

    void fail(String reason) {
      timer.cancel(false);
      PendingCalls.fail(waiting, reason);
    }
  }
}
