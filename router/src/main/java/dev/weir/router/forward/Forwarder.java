package dev.weir.router.forward;

import dev.weir.common.frame.RequestWriter;
import dev.weir.common.ring.Ring;

/** Where every input hands its requests. Safe on any thread. */
public interface Forwarder {
  /** The ring to begin the next request with. */
  Ring ring();

  /**
   * Copies the request's shares and sends them, without blocking. The outcome is told exactly once,
   * on any thread and perhaps from within this call.
   */
  void forward(RequestWriter request, Outcome outcome);

  /** Neither method may block. */
  interface Outcome {
    /** Every share is in some aggregator's log. */
    void accepted();

    /** The sender should retry. Shares that did arrive will not count twice. */
    void refused(String reason);
  }
}
