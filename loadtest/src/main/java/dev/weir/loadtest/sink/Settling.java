package dev.weir.loadtest.sink;

import dev.weir.loadtest.console.Table;
import dev.weir.loadtest.process.RunFailure;
import dev.weir.loadtest.process.Waits;
import java.time.Duration;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;

/**
 * Waits for a written total to catch up with what was sent.
 *
 * @param interval the time between two flushes
 * @param patience how long the total may stand still, besides three intervals
 */
public record Settling(Duration interval, Duration patience) {
  private static final Duration POLL = Duration.ofMillis(200);

  public Settling(Duration interval) {
    this(interval, Duration.ofMinutes(1));
  }

  /** Returns once the total has reached or passed {@code sent}, or has stopped growing. */
  public void await(long sent, DoubleSupplier written) {
    Duration limit = patience.plus(interval.multipliedBy(3));
    long grewNanos = System.nanoTime();
    double reached = written.getAsDouble();
    while (reached < (double) sent && Waits.since(grewNanos).compareTo(limit) < 0) {
      Waits.sleep(POLL);
      double now = written.getAsDouble();
      if (now > reached) {
        reached = now;
        grewNanos = System.nanoTime();
      }
    }
  }

  /** Lets one more window be written, in which anything counted twice would show. */
  public void hold() {
    Waits.sleep(interval.plusSeconds(1));
  }

  /** Awaits the total, holds, and ends the run unless all is right. */
  public void confirm(long sent, DoubleSupplier written, Ledger ledger, Supplier<?> drops) {
    await(sent, written);
    hold();
    requireEqual("total", sent, written.getAsDouble(), drops);
    if (!ledger.faults().isEmpty()) {
      throw new RunFailure("no result: the store saw " + String.join("; ", ledger.faults()));
    }
  }

  public static void requireEqual(String what, long sent, double written, Supplier<?> drops) {
    if (written != (double) sent) {
      throw new RunFailure(
          "no result: the %s should be %s but is %s. Drops counted: %s"
              .formatted(what, Table.format(sent), Table.format(written), drops.get()));
    }
  }
}
