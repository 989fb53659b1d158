package dev.weir.router.grpc;

import dev.weir.router.request.Admission;
import dev.weir.router.request.Refusal;
import io.grpc.Context;
import io.grpc.ServerStreamTracer;
import io.grpc.Status;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the time and memory that a message takes while gRPC collects it, which a call cannot see:
 * it hears of a message only once that is whole.
 */
final class PartialMessageGuard extends ServerStreamTracer {
  private static final Context.Key<PartialMessageGuard> KEY = Context.key("weir-arrival");

  private final Admission admission;
  private final ScheduledExecutorService timers;
  private @Nullable Consumer<Refusal> onRefusal;
  private @Nullable Future<?> timer;
  private long chargedBytes;

  PartialMessageGuard(Admission admission, ScheduledExecutorService timers) {
    this.admission = admission;
    this.timers = timers;
  }

  /** The arrival of the call that is being started. */
  static PartialMessageGuard current() {
    return KEY.get();
  }

  synchronized void watch(Consumer<Refusal> refuse) {
    onRefusal = refuse;
    refuseAfter(
        refuse,
        new Refusal(Refusal.Kind.UNAVAILABLE, "the message took too long to arrive"),
        admission.readTimeout().toNanos());
  }

  /** Stops watching, and gives back what was charged. */
  synchronized void end() {
    onRefusal = null;
    cancelTimer();
    admission.bodies().refund(chargedBytes);
    chargedBytes = 0;
  }

  @Override
  public Context filterContext(Context context) {
    return context.withValue(KEY, this);
  }

  @Override
  public synchronized void inboundWireSize(long bytes) {
    Consumer<Refusal> refuse = onRefusal;
    if (refuse == null) {
      return;
    }
    try {
      admission.bodies().charge(bytes);
      chargedBytes += bytes;
    } catch (Refusal refusal) {
      onRefusal = null;
      // Not from here, in the midst of gRPC's reading.
      refuseAfter(refuse, refusal, 0);
    }
  }

  @Override
  public void streamClosed(Status status) {
    // gRPC refuses an oversized message itself, from its length prefix.
    if (status.getCode() == Status.Code.RESOURCE_EXHAUSTED && isWatching()) {
      Refusal.tooLarge(admission.bodies().maxRequestBytes()).count(admission.drops());
    }
    end();
  }

  private synchronized boolean isWatching() {
    return onRefusal != null;
  }

  private void refuseAfter(Consumer<Refusal> refuse, Refusal refusal, long delayNanos) {
    cancelTimer();
    timer = timers.schedule(() -> refuse.accept(refusal), delayNanos, TimeUnit.NANOSECONDS);
  }

  private void cancelTimer() {
    if (timer != null) {
      timer.cancel(false);
      timer = null;
    }
  }
}
