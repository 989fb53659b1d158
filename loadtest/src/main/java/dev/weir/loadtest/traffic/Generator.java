package dev.weir.loadtest.traffic;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.weir.loadtest.process.RunFailure;
import dev.weir.loadtest.process.Waits;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.Recorder;

/**
 * Sends a fleet's reports in rounds. Like a Collector behind a load balancer, it sends a request
 * that failed again, byte for byte, to the next receiver.
 */
public final class Generator implements AutoCloseable {
  private static final Duration RESEND_PAUSE = Duration.ofMillis(200);
  private static final Duration RESEND_LIMIT = Duration.ofMinutes(3);

  /** A rate of 0 sends as fast as requests are acknowledged. */
  public record Pace(int connections, int podsPerRequest, long samplesPerSecond) {
    /** Requests of about the 8,192 points that a Collector's batch holds. */
    public static Pace ofBatches(long samplesPerSecond) {
      return new Pace(2, 8, samplesPerSecond);
    }
  }

  private final Fleet fleet;
  private final List<Sender> receivers;
  private final Pace pace;
  private final ExecutorService threads;
  private final Recorder ackMicros = new Recorder(3);
  private final LongAdder resends = new LongAdder();
  private long requests;
  private long phaseSamples;
  private long phaseStartNanos = System.nanoTime();

  /** Takes over the senders, and closes them. */
  public Generator(Fleet fleet, List<Sender> receivers, Pace pace) {
    this.fleet = fleet;
    this.receivers = receivers;
    this.pace = pace;
    var factory = new ThreadFactoryBuilder().setNameFormat("generator-%d").setDaemon(true).build();
    threads = Executors.newFixedThreadPool(pace.connections(), factory);
  }

  /** Call after a pause: the rate, the count of samples and the latencies start afresh. */
  public void beginPhase() {
    phaseSamples = 0;
    phaseStartNanos = System.nanoTime();
    ackMicros.reset();
  }

  /** Every pod reports once. Returns when all of it is acknowledged. */
  public void round() {
    Shape shape = fleet.shape();
    List<Future<?>> pending = new ArrayList<>();
    for (int seat = 0; seat < shape.pods(); seat += pace.podsPerRequest()) {
      int from = seat;
      int to = Math.min(seat + pace.podsPerRequest(), shape.pods());
      long samplesBefore = phaseSamples;
      int receiver = (int) (requests++ % receivers.size());
      pending.add(threads.submit(() -> report(from, to, samplesBefore, receiver)));
      phaseSamples += (long) (to - from) * shape.seriesPerPod();
    }
    fleet.prepareNextRound();
    pending.forEach(Waits::await);
    fleet.endRound();
  }

  public long phaseSamples() {
    return phaseSamples;
  }

  public long resends() {
    return resends.sum();
  }

  /** The time to each acknowledgement in this phase, resends included. */
  public Histogram takeAckMicros() {
    return ackMicros.getIntervalHistogram();
  }

  @Override
  public void close() {
    threads.shutdownNow();
    receivers.forEach(Sender::close);
  }

  private void report(int from, int to, long samplesBefore, int receiver) {
    // At a set rate the clock runs from when a request was due, or a stall would hide those it
    // held up.
    Duration late = awaitTurn(samplesBefore);
    byte[] request = fleet.request(from, to);
    long startNanos = System.nanoTime();
    deliver(request, receiver);
    ackMicros.recordValue(TimeUnit.MICROSECONDS.convert(Waits.since(startNanos).plus(late)));
  }

  /** Returns how far behind the rate this request already is. */
  private Duration awaitTurn(long samplesBefore) {
    if (pace.samplesPerSecond() == 0) {
      return Duration.ZERO;
    }
    long dueNanos = (long) ((double) samplesBefore * 1e9 / (double) pace.samplesPerSecond());
    Duration late = Waits.since(phaseStartNanos + dueNanos);
    if (!late.isNegative()) {
      return late;
    }
    Waits.sleep(late.negated());
    return Duration.ZERO;
  }

  private void deliver(byte[] request, int firstReceiver) {
    long startNanos = System.nanoTime();
    for (int receiver = firstReceiver; ; receiver++) {
      try {
        receivers.get(receiver % receivers.size()).send(request);
        return;
      } catch (IOException e) {
        if (Waits.since(startNanos).compareTo(RESEND_LIMIT) > 0) {
          throw new RunFailure("no acknowledgement in " + RESEND_LIMIT.toMinutes() + " minutes", e);
        }
        resends.increment();
        Waits.sleep(RESEND_PAUSE);
      }
    }
  }
}
