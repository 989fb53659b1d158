package dev.weir.cli.process;

import java.util.ArrayDeque;
import java.util.Deque;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Undoes a start, whole or partial, in reverse. Parts start downstream first, so this order lets
 * each one drain into a part that is still running.
 */
public final class Shutdown {
  private static final Logger LOG = LoggerFactory.getLogger(Shutdown.class);

  private final Deque<AutoCloseable> steps = new ArrayDeque<>();

  public void add(AutoCloseable step) {
    steps.push(step);
  }

  void run() {
    while (!steps.isEmpty()) {
      try {
        steps.pop().close();
      } catch (Exception e) {
        LOG.warn("A step of the shutdown failed; going on with the rest", e);
      }
    }
  }
}
