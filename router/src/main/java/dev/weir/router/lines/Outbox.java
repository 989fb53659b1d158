package dev.weir.router.lines;

import dev.weir.common.frame.RequestWriter;
import dev.weir.router.forward.Forwarder;
import java.security.SecureRandom;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;

/**
 * Keeps each batch, and sends it under the same id, until the forwarder accepts it. For the
 * parser's thread, but for the outcomes.
 */
public final class Outbox {
  public static final long RETRY_MILLIS = 250;

  private static final int MAX_BATCHES = 1024;
  private static final int MAX_IN_FLIGHT = 16;
  private static final int MAX_SPARES = 4;

  private enum State {
    WAITING,
    IN_FLIGHT,
    ACCEPTED,
    REFUSED
  }

  private final Forwarder forwarder;
  private final long capacityBytes;
  private final Runnable wakeParser;
  private final SecureRandom ids = new SecureRandom();
  private final List<Batch> held = new ArrayList<>();
  private final ArrayDeque<RequestWriter> spares = new ArrayDeque<>();
  private volatile long heldBytes;
  private boolean failing;
  private long refusedMillis;

  public Outbox(Forwarder forwarder, long capacityBytes, Runnable wakeParser) {
    this.forwarder = forwarder;
    this.capacityBytes = capacityBytes;
    this.wakeParser = wakeParser;
  }

  public RequestWriter newWriter() {
    return spares.isEmpty() ? new RequestWriter() : spares.removeLast();
  }

  /** Takes over a finished request. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // One thread writes.
  public void add(RequestWriter request) {
    if (request.samples() == 0) {
      recycle(request);
      return;
    }
    request.requestId(ids.nextLong() | 1);
    Batch batch = new Batch(request);
    held.add(batch);
    heldBytes += batch.bytes;
  }

  public boolean isFull() {
    return heldBytes >= capacityBytes || held.size() >= MAX_BATCHES;
  }

  public boolean isEmpty() {
    return held.isEmpty();
  }

  public long heldBytes() {
    return heldBytes;
  }

  public long heldSamples() {
    return held.stream()
        .filter(batch -> batch.state != State.ACCEPTED)
        .mapToLong(batch -> batch.request.samples())
        .sum();
  }

  /** Acts on outcomes and sends what is due, oldest first. Returns the batches sent. */
  public int doWork(long nowMillis) {
    int inFlight = settle(nowMillis);
    if (failing && Math.abs(nowMillis - refusedMillis) < RETRY_MILLIS) {
      return 0;
    }
    // While refusals last, one batch asks for all.
    int room = (failing ? 1 : MAX_IN_FLIGHT) - inFlight;
    int sent = 0;
    for (int i = 0; i < held.size() && sent < room; i++) {
      Batch batch = held.get(i);
      if (batch.state == State.WAITING) {
        batch.state = State.IN_FLIGHT;
        forwarder.forward(batch.request, batch);
        sent++;
      }
    }
    return sent;
  }

  /** Returns how many batches still await an outcome. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // One thread writes.
  private int settle(long nowMillis) {
    int inFlight = 0;
    for (int i = held.size() - 1; i >= 0; i--) {
      Batch batch = held.get(i);
      switch (batch.state) {
        case IN_FLIGHT -> inFlight++;
        case ACCEPTED -> {
          held.remove(i);
          heldBytes -= batch.bytes;
          recycle(batch.request);
          failing = false;
        }
        case REFUSED -> {
          batch.state = State.WAITING;
          refusedMillis = nowMillis;
          failing = true;
        }
        case WAITING -> {}
      }
    }
    return inFlight;
  }

  private void recycle(RequestWriter request) {
    if (spares.size() < MAX_SPARES) {
      spares.addLast(request);
    }
  }

  private final class Batch implements Forwarder.Outcome {
    private final RequestWriter request;
    private final long bytes;
    private volatile State state = State.WAITING;

    Batch(RequestWriter request) {
      this.request = request;
      this.bytes = request.bytes();
    }

    @Override
    public void accepted() {
      state = State.ACCEPTED;
      wakeParser.run();
    }

    @Override
    public void refused(String reason) {
      state = State.REFUSED;
      wakeParser.run();
    }
  }
}
