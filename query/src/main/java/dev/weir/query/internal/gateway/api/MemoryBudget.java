package dev.weir.query.internal.gateway.api;

import java.util.concurrent.atomic.AtomicLong;

/** A part of the heap that requests share. Safe on any thread. */
public final class MemoryBudget {
  private final long maxBytes;
  private final AtomicLong usedBytes = new AtomicLong();

  public MemoryBudget(long maxBytes) {
    this.maxBytes = maxBytes;
  }

  public long usedBytes() {
    return usedBytes.get();
  }

  public Account open() {
    return new Account();
  }

  /** What one request holds. */
  public final class Account implements AutoCloseable {
    private final AtomicLong heldBytes = new AtomicLong();

    private Account() {}

    /** Call it before allocating. Throws {@link ApiException} if there is no room. */
    public void charge(long bytes) {
      long held = heldBytes.addAndGet(bytes);
      if (usedBytes.addAndGet(bytes) > maxBytes) {
        throw held > maxBytes
            ? ApiException.execution(
                "the query needs over %d MiB of the gateway's memory; select fewer series, or use a longer step"
                    .formatted(maxBytes >> 20))
            : ApiException.Kind.BUSY.because("other queries fill the gateway's memory; try again");
      }
    }

    @Override
    public void close() {
      usedBytes.addAndGet(-heldBytes.getAndSet(0));
    }
  }
}
