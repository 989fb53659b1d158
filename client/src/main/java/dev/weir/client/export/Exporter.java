package dev.weir.client.export;

import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;

/**
 * Takes flushes somewhere. Each exporter has a thread of its own, which makes one call at a time
 * and may block. Flushes that come due meanwhile are added together for the next call.
 */
@FunctionalInterface
public interface Exporter {
  /**
   * Exports one flush. An exception is reported, and that flush is not offered again.
   *
   * @throws InterruptedException if the client has closed, and has stopped waiting
   */
  void export(Flush flush) throws IOException, InterruptedException;

  /** Comes before the first flush, with the place to report what is not worth an exception. */
  default void start(Consumer<String> problems) {}

  /** Returns the bounds for which {@link Distribution#countAtMost} is to be exact. */
  default List<Double> exactBounds() {
    return List.of();
  }

  /** Comes after the last flush. */
  default void close() throws IOException {}
}
