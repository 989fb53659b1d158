package dev.weir.client;

import dev.weir.client.export.Exporter;
import dev.weir.client.export.Flush;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs one exporter on a thread of its own, so that a slow one holds up no other. Flushes that wait
 * for it are added together, so an outage costs little memory and loses no count.
 */
final class ExportWorker {
  // Only an outage during which combinations keep changing gets this far.
  private static final int MAX_BACKLOG_POINTS = 100_000;

  private final Exporter exporter;
  private final Consumer<String> problems;
  private final Thread thread = new Thread(this::run, "weir-client-export");

  private @Nullable Flush waiting;
  private boolean exporting;
  private boolean closing;
  private long failures;

  ExportWorker(Exporter exporter, Consumer<String> problems) {
    this.exporter = exporter;
    this.problems = problem -> problems.accept(exporter + ": " + problem);
  }

  void start() {
    exporter.start(problems);
    thread.setDaemon(true);
    thread.start();
  }

  synchronized void offer(Flush flush) {
    Flush joined = waiting == null ? flush : waiting.plus(flush);
    if (joined.points().size() > flush.points().size() + MAX_BACKLOG_POINTS) {
      problems.accept("too far behind; lost what was recorded from " + joined.start() + " on");
      failures++;
      joined = flush;
    }
    waiting = joined;
    notifyAll();
  }

  synchronized long failures() {
    return failures;
  }

  /** Returns whether all that was offered had been dealt with by this {@code nanoTime}. */
  synchronized boolean awaitIdle(long deadline) throws InterruptedException {
    while (waiting != null || exporting) {
      long left = deadline - System.nanoTime();
      if (left <= 0) {
        return false;
      }
      TimeUnit.NANOSECONDS.timedWait(this, left);
    }
    return true;
  }

  /** Has the thread export what waits, close the exporter and end. */
  synchronized void finish() {
    closing = true;
    notifyAll();
  }

  void awaitEnd(long deadline) throws InterruptedException {
    TimeUnit.NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
  }

  synchronized void abandon() {
    if (waiting != null || exporting) {
      problems.accept("still busy at shutdown; what it had not sent is lost");
    }
    waiting = null;
    thread.interrupt();
  }

  private void run() {
    for (Flush flush = take(); flush != null; flush = take()) {
      boolean failed = true;
      try {
        exporter.export(flush);
        failed = false;
      } catch (InterruptedException abandoned) {
        // Already reported, by the thread that gave up waiting.
      } catch (Throwable failure) { // even an Error in one export must not end all later ones
        problems.accept("an export failed: " + failure);
      }
      exported(failed);
    }
    try {
      exporter.close();
    } catch (Exception failure) {
      problems.accept("could not be closed: " + failure);
    }
  }

  private synchronized @Nullable Flush take() {
    while (waiting == null && !closing) {
      try {
        wait();
      } catch (InterruptedException stray) {
        // An exporter left its thread interrupted. Only finish() ends the loop.
      }
    }
    Flush next = waiting;
    waiting = null;
    exporting = next != null;
    return next;
  }

  private synchronized void exported(boolean failed) {
    exporting = false;
    failures += failed ? 1 : 0;
    notifyAll();
  }
}
