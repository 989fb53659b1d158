package dev.weir.router.request.internal;

import dev.weir.common.frame.RequestWriter;
import dev.weir.router.request.Refusal;
import io.netty.util.concurrent.FastThreadLocal;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Lends each decoding thread its {@link RequestWriter}, and holds them all to one budget. A small
 * request can unfold into a thousand times its size, so this is charged as the writers grow.
 */
public final class RequestWriters {
  private final long budgetBytes;
  private final long maxRequestBytes;
  private final long keptBytes;
  private final AtomicLong usedBytes = new AtomicLong();
  // Netty's, which tells when one of its threads ends, as those for large requests do when idle.
  private final FastThreadLocal<Loan> loans =
      new FastThreadLocal<>() {
        @Override
        protected Loan initialValue() {
          return new Loan();
        }

        @Override
        protected void onRemoval(Loan loan) {
          loan.release();
        }
      };

  /** Idle threads keep a quarter of the budget at most, so the rest is there for one request. */
  public RequestWriters(long budgetBytes, int threads) {
    this.budgetBytes = budgetBytes;
    keptBytes = budgetBytes / 4 / threads;
    maxRequestBytes = budgetBytes / 4 * 3;
  }

  /** This thread's writer, until the loan is closed. */
  public Loan borrow() {
    return loans.get();
  }

  public long usedBytes() {
    return usedBytes.get();
  }

  /** Thrown by a writer in place of growing. Whatever was feeding it is left in mid-step. */
  public static final class NoRoomException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final Refusal refusal;

    NoRoomException(Refusal.Kind kind, String explanation) {
      super(explanation, null, false, false);
      refusal = new Refusal(kind, explanation);
    }

    public Refusal refusal() {
      return refusal;
    }
  }

  /** One thread's writer, and what it is charged. */
  public final class Loan implements AutoCloseable {
    private final RequestWriter writer = new RequestWriter(this::charge);
    private long heldBytes;
    private boolean broken;

    public RequestWriter writer() {
      return writer;
    }

    @Override
    public void close() {
      if (broken || heldBytes > keptBytes) {
        release();
      }
    }

    private void release() {
      writer.release();
      usedBytes.addAndGet(-heldBytes);
      heldBytes = 0;
      broken = false;
    }

    private void charge(long moreBytes) {
      heldBytes += moreBytes;
      long used = usedBytes.addAndGet(moreBytes);
      if (moreBytes > 0 && heldBytes > maxRequestBytes) {
        broken = true;
        throw new NoRoomException(
            Refusal.Kind.TOO_LARGE,
            "decoded, the request needs more than "
                + (maxRequestBytes >> 20)
                + " MiB; send fewer points at a time, or give the router more memory");
      }
      if (moreBytes > 0 && used > budgetBytes) {
        broken = true;
        throw new NoRoomException(Refusal.Kind.BUSY, "the router is decoding as much as it may");
      }
    }
  }
}
