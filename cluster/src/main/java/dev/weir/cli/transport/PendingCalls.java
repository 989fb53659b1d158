package dev.weir.cli.transport;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.weir.common.cluster.Reply;
import java.util.ArrayList;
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

  // One for all the calls, since nearly all are answered long before it is due.
  private @Nullable Future<?> timer;
  private long timerNanos;

  PendingCalls(String address, ScheduledExecutorService timers, long maxBytes) {
    this.timeoutReason = address + ": no answer in time";
    this.timers = timers;
    this.maxBytes = maxBytes;
  }

  /** Returns the call's id. */
  synchronized long add(int length, long timeoutMillis, Reply reply) {
    long deadlineNanos = System.nanoTime() + MILLISECONDS.toNanos(timeoutMillis);
    checkBy(deadlineNanos);
    Pending call =
        new Pending(length + OVERHEAD_BYTES, deadlineNanos, new AtomicReference<>(reply));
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
    cancelTimer();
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

  private void checkBy(long deadlineNanos) {
    if (timer == null || deadlineNanos - timerNanos < 0) {
      cancelTimer();
      timerNanos = deadlineNanos;
      timer = timers.schedule(this::failOverdue, deadlineNanos - System.nanoTime(), NANOSECONDS);
    }
  }

  private void cancelTimer() {
    if (timer != null) {
      timer.cancel(false);
      timer = null;
    }
  }

  private void failOverdue() {
    List<Pending> overdue = new ArrayList<>();
    synchronized (this) {
      cancelTimer();
      long nowNanos = System.nanoTime();
      for (Pending call : calls.values()) {
        if (nowNanos - call.deadlineNanos() >= 0) {
          overdue.add(call);
        } else {
          checkBy(call.deadlineNanos());
        }
      }
    }
    overdue.forEach(call -> call.fail(timeoutReason));
  }

  /** Of an answer, a timeout and a broken stream, only the first reaches the caller. */
  record Pending(int bytes, long deadlineNanos, AtomicReference<@Nullable Reply> waiting) {
    void succeed(byte[] answer) {
      Reply reply = waiting.getAndSet(null);
      if (reply != null) {
        reply.succeeded(answer);
      }
    }

    void fail(String reason) {
      Reply reply = waiting.getAndSet(null);
      if (reply != null) {
        reply.failed(reason);
      }
    }
  }
}
