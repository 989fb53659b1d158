package dev.weir.common.ring;

import java.util.function.Consumer;

/** A source of the ring, such as the configuration file or Kubernetes. */
public interface Membership {
  Ring current();

  /** Tells the listener of every later change, one at a time and in order. */
  void subscribe(Consumer<Ring> listener);
}
