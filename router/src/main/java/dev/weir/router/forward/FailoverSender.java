package dev.weir.router.forward;

import dev.weir.common.brief.internal.FrameDraft;
import dev.weir.common.cluster.Receipt;
import dev.weir.common.cluster.Reply;
import dev.weir.common.ring.Ring;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * Gets one frame into some aggregator's log: the owner's, or else that of the next one up in the
 * ring. All routers pick the same stand-in, which keeps an owner's hints in order.
 */
final class FailoverSender {
  // A refusal comes at once, so any number may refuse. Each of these may cost a timeout.
  private static final int MAX_UNANSWERED = 3;
  // Short enough that an owner and a stand-in fit in the Collector's default timeout of 5 s.
  private static final long TIMEOUT_MILLIS = 2_000;
  private static final long LAST_RESORT_TIMEOUT_MILLIS = 10_000;
  private static final int BYTES_PER_EXTRA_MILLI = 10_000;

  private final Links links;
  private final Reachability reachability;
  private final LongAdder frames = new LongAdder();

  private final LongAdder hintedFrames = new LongAdder();
  private final LongAdder failedFrames = new LongAdder();
  private volatile boolean expectsLostZones;

  FailoverSender(Links links, Reachability reachability) {
    this.links = links;
    this.reachability = reachability;
  }

  /** The frame must stay unchanged until {@code done} is called. */
  void deliver(Ring ring, int owner, FrameDraft frame, Done done) {
    new Delivery(ring, owner, frame, done).start();
  }

  /** From now on a frame gets past a third of the ring that went all at once. */
  void expectLostZones() {
    expectsLostZones = true;
  }

  private int maxUnanswered(Ring ring) {
    return expectsLostZones ? Math.max(MAX_UNANSWERED, ring.size() / 3 + 1) : MAX_UNANSWERED;
  }

  long frames() {
    return frames.sum();
  }

  long hintedFrames() {
    return hintedFrames.sum();
  }

  long failedFrames() {
    return failedFrames.sum();
  }

  @FunctionalInterface
  interface Done {
    void finished(@Nullable String failure);
  }

  private final class Delivery implements Reply {
    private final Ring ring;
    private final int owner;
    private final FrameDraft frame;
    private final Done done;
    // How far up the ring from the owner the current attempt goes.
    private int distance;
    private int unanswered;

    Delivery(Ring ring, int owner, FrameDraft frame, Done done) {
      this.ring = ring;
      this.owner = owner;
      this.frame = frame;
      this.done = done;
    }

    void start() {
      // With all of them marked down, the owner may as well be tried.
      attempt(Math.max(0, nextReachable(0)));
    }

    @Override
    public void succeeded(byte[] answer) {
      String refusal = Receipt.refusal(answer);
      reachability.answered(address(distance));
      if (refusal != null) {
        tryNext(refusal);
        return;
      }
      frames.increment();

      if (distance > 0) {
        hintedFrames.increment();
      }
      done.finished(null);
    }

    @Override
    public void failed(String reason) {
      reachability.failed(address(distance), reason);
      unanswered++;
      tryNext("an aggregator is unreachable");
    }

    private void tryNext(String reason) {
      int next = nextReachable(distance + 1);
      if (next >= 0 && unanswered < maxUnanswered(ring) && !Receipt.isTooLarge(reason)) {
        attempt(next);
      } else {
        failedFrames.increment();
        done.finished(reason);
      }
    }

    private void attempt(int at) {
      distance = at;

      long timeout = nextReachable(at + 1) < 0 ? LAST_RESORT_TIMEOUT_MILLIS : TIMEOUT_MILLIS;
      links.send(
          ring, address(at), frame, timeout + frame.wholeBytes() / BYTES_PER_EXTRA_MILLI, this);
    }

    private int nextReachable(int from) {
      for (int at = from; at < ring.size(); at++) {
        if (reachability.isUp(address(at))) {
          return at;
        }
      }
      return -1;
    }

    private String address(int at) {
      return ring.address((owner + at) % ring.size());
    }
  }
}
