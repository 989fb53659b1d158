package dev.weir.router.net;

import java.net.SocketAddress;
import java.time.Duration;

/** An open socket that senders reach. */
public interface Listener {
  /** Where it is bound, with the real port if 0 was asked for. */
  SocketAddress address();

  /** Stops taking new connections, without waiting. */
  void beginDrain();

  /** Waits for what had already arrived to be handed on, then closes whatever is left. */
  void awaitDrained(Duration timeout) throws InterruptedException;
}
