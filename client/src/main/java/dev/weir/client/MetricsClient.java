package dev.weir.client;

import dev.weir.client.export.Exporter;
import dev.weir.client.export.Flush;
import dev.weir.client.export.OtlpExporter;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Flushes what the application records to exporters, at an interval and once more at exit.
 *
 * <pre>{@code
 * MetricsClient.builder().exporter(OtlpExporter.builder().service("shop").build()).init();
 * }</pre>
 *
 * What is recorded before {@link Builder#init} is kept for the first flush.
 */
public final class MetricsClient implements AutoCloseable {
  private static final Object PROCESS_LOCK = new Object();
  private static @Nullable MetricsClient processClient;

  private final Registry registry;
  private final Duration flushInterval;
  private final Duration timeout;
  private final Consumer<String> problemHandler;
  private final List<ExportWorker> workers = new ArrayList<>();
  private final Thread exitHook = new Thread(this::close, "weir-client-exit");
  private final CountDownLatch closed = new CountDownLatch(1);

  private final Object drainLock = new Object();
  private Instant lastFlush = Instant.now();
  private long lastFlushNanos = System.nanoTime();

  private MetricsClient(Builder builder, Registry registry) {
    this.registry = registry;
    this.flushInterval = builder.flushInterval;
    this.timeout = builder.timeout;
    this.problemHandler = builder.problemHandler;
  }

  public static Builder builder() {
    return new Builder();
  }

  /** Closes the process's client, if there is one. */
  public static void shutdown() {
    MetricsClient client;
    synchronized (PROCESS_LOCK) {
      client = processClient;
    }
    if (client != null) {
      client.close();
    }
  }

  /**
   * Flushes now, and waits for the exporters until the {@linkplain Builder#timeout timeout}.
   *
   * @return whether all of them finished in time and without a failure
   */
  public boolean flush() {
    long deadline = System.nanoTime() + timeout.toNanos();
    long failuresBefore = failures();
    if (!drain(false)) {
      return false;
    }
    try {
      for (ExportWorker worker : workers) {
        if (!worker.awaitIdle(deadline)) {
          return false;
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
    return failures() == failuresBefore;
  }

  /**
   * Flushes a last time, waits for the exporters until the {@linkplain Builder#timeout timeout},
   * and closes them. Another client may then be started for the process.
   */
  @Override
  public synchronized void close() {
    if (!drain(true)) {
      return;
    }
    long deadline = System.nanoTime() + timeout.toNanos();
    // A thread that was interrupted to make it stop still wants its last flush.
    boolean interrupted = Thread.interrupted();
    workers.forEach(ExportWorker::finish);
    try {
      for (ExportWorker worker : workers) {
        worker.awaitEnd(deadline);
      }
    } catch (InterruptedException e) {
      interrupted = true;
    }
    workers.forEach(ExportWorker::abandon);
    unregister();
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  Registry registry() {
    return registry;
  }

  private void start(List<Exporter> exporters, boolean closeAtExit) {
    exporters.forEach(exporter -> workers.add(new ExportWorker(exporter, this::report)));
    workers.forEach(ExportWorker::start);
    var timer = new Thread(this::flushUntilClosed, "weir-client-flush");
    timer.setDaemon(true);
    timer.start();
    if (closeAtExit) {
      Runtime.getRuntime().addShutdownHook(exitHook);
    }
  }

  private void unregister() {
    synchronized (PROCESS_LOCK) {
      if (equals(processClient)) {
        processClient = null;
      }
    }
    try {
      Runtime.getRuntime().removeShutdownHook(exitHook);
    } catch (IllegalStateException exiting) {
      // The hook is running, and finds nothing left to do.
    }
  }

  private void flushUntilClosed() {
    while (closed.getCount() > 0) {
      try {
        if (!closed.await(flushInterval.toNanos(), TimeUnit.NANOSECONDS)) {
          drain(false);
        }
      } catch (Throwable failure) { // a passing lack of memory must not end all later flushes
        report("a flush failed: " + failure);
      }
    }
  }

  /** Hands what was recorded to the workers. Returns false if the client was already closed. */
  private boolean drain(boolean last) {
    synchronized (drainLock) {
      if (closed.getCount() == 0) {
        return false;
      }
      if (last) {
        closed.countDown();
      }
      // Weir takes equal requests for one that was resent, so no two flushes may share a time.
      Instant earliest = lastFlush.plusMillis(1);
      Instant now = Instant.now();
      Instant end = now.isBefore(earliest) ? earliest : now;
      long nanos = System.nanoTime();
      var flush = new Flush(lastFlush, end, registry.drain(nanos - lastFlushNanos, this::report));
      lastFlush = end;
      lastFlushNanos = nanos;
      workers.forEach(worker -> worker.offer(flush));
      return true;
    }
  }

  private long failures() {
    return workers.stream().mapToLong(ExportWorker::failures).sum();
  }

  private void report(String problem) {
    try {
      problemHandler.accept(problem);
    } catch (RuntimeException e) {
      print(problem);
    }
  }

  /** Not a logger: those close in exit hooks of their own, before the last flush has ended. */
  private static void print(String problem) {
    System.err.println("weir-client: " + problem);
  }

  /** A client's settings. A value out of range is an {@link IllegalArgumentException}. */
  public static final class Builder {
    private final List<Exporter> exporters = new ArrayList<>();
    private Duration flushInterval = Duration.ofSeconds(10);
    private Duration timeout = Duration.ofSeconds(10);
    private Duration idleAfter = Settings.DEFAULT.idleAfter();
    private int maxCombinations = Settings.DEFAULT.maxCombinations();
    private int maxBuckets = Settings.DEFAULT.maxBuckets();
    private int initialScale = Settings.DEFAULT.initialScale();
    private boolean closeAtExit = true;
    private Consumer<String> problemHandler = MetricsClient::print;

    private Builder() {}

    /** Adds an exporter. Without any, the client uses an {@link OtlpExporter} with its defaults. */
    public Builder exporter(Exporter exporter) {
      require(!exporters.contains(exporter), "an exporter that is added twice would count twice");
      exporters.add(Objects.requireNonNull(exporter));
      return this;
    }

    /** The time between flushes: 10 s by default. */
    public Builder flushInterval(Duration interval) {
      flushInterval = checked("flushInterval", interval);
      return this;
    }

    /** How long {@code flush} and {@code close} wait for the exporters: 10 s by default. */
    public Builder timeout(Duration timeout) {
      this.timeout = checked("timeout", timeout);
      return this;
    }

    /** How long a combination of tags may go unused before it is let go: 15 minutes by default. */
    public Builder idleAfter(Duration idle) {
      idleAfter = checked("idleAfter", idle);
      return this;
    }

    /**
     * The most combinations of tags in one metric, beside its overflow series: 2,000 by default.
     */
    public Builder maxCombinations(int most) {
      require(most >= 1 && most <= 10_000_000, "maxCombinations must be 1 to 10,000,000: " + most);
      maxCombinations = most;
      return this;
    }

    /** The most buckets of a histogram on each side of zero: 200 by default. */
    public Builder maxBuckets(int most) {
      require(most >= 2 && most <= 16_384, "maxBuckets must be 2 to 16,384: " + most);
      maxBuckets = most;
      return this;
    }

    /**
     * A histogram's relative error while its values fit {@link #maxBuckets}: 0.001 by default. The
     * error about doubles each time that buckets are joined to make room.
     */
    public Builder initialError(double error) {
      require(
          error >= 1e-6 && error < 1, "initialError must be from 0.000001 to below 1: " + error);
      initialScale = BucketIndex.scaleFor(error);
      return this;
    }

    /**
     * Whether a shutdown hook closes the client, as it does by default. Hooks run side by side, so
     * an application that still records in its own should turn this off, and close the client last.
     */
    public Builder closeAtExit(boolean close) {
      closeAtExit = close;
      return this;
    }

    /** Who hears of failed exports and refused values, in place of standard error. */
    public Builder onProblem(Consumer<String> handler) {
      problemHandler = Objects.requireNonNull(handler);
      return this;
    }

    /**
     * Starts the process's client.
     *
     * @throws IllegalStateException if one is running
     */
    public MetricsClient init() {
      return init(false);
    }

    /** Starts the process's client, unless one is running. */
    public Optional<MetricsClient> tryInit() {
      synchronized (PROCESS_LOCK) {
        return processClient == null ? Optional.of(init()) : Optional.empty();
      }
    }

    /** Starts a client beside the process's, which sees only the series that are bound to it. */
    public MetricsClient build() {
      return start(new Registry());
    }

    MetricsClient init(boolean forgetEarlier) {
      synchronized (PROCESS_LOCK) {
        if (processClient != null) {
          throw new IllegalStateException("the process has a metrics client; close that one first");
        }
        if (forgetEarlier) {
          Registry.PROCESS.reset();
        }
        processClient = start(Registry.PROCESS);
        return processClient;
      }
    }

    private MetricsClient start(Registry registry) {
      List<Exporter> chosen =
          exporters.isEmpty() ? List.of(OtlpExporter.builder().build()) : exporters;
      Set<Double> bounds = new HashSet<>();
      chosen.forEach(exporter -> bounds.addAll(exporter.exactBounds()));
      registry.configure(
          new Settings(maxCombinations, idleAfter, maxBuckets, initialScale, bounds));
      var client = new MetricsClient(this, registry);
      client.start(chosen, closeAtExit);
      return client;
    }

    private static Duration checked(String name, Duration duration) {
      require(
          duration.compareTo(Duration.ofMillis(1)) >= 0 && duration.toDays() <= 3650,
          name + " must be from a millisecond to ten years: " + duration);
      return duration;
    }

    private static void require(boolean holds, String message) {
      if (!holds) {
        throw new IllegalArgumentException(message);
      }
    }
  }
}
