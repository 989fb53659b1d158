package dev.weir.common.brief.internal;

import com.carrotsearch.hppc.IntArrayList;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.cluster.Endpoint;
import dev.weir.common.cluster.Receipt;
import dev.weir.common.cluster.Reply;
import dev.weir.common.memory.internal.Heap;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/**
 * The definitions that routers have sent to an aggregator, by which it turns their briefs back into
 * frames. Only whole frames go on to the log, so none of this is stored, and it can be forgotten at
 * any time: a full dictionary begins a new <i>epoch</i>, empty. Safe on any thread.
 */
public final class Dictionary {
  private static final ThreadLocal<Expander> EXPANDERS = ThreadLocal.withInitial(Expander::new);

  private final long maxBytes;
  private final ReadWriteLock lock = new ReentrantReadWriteLock();
  private KeptDefinitions kept = new KeptDefinitions();

  public Dictionary() {
    this(Heap.part(64, 32 << 20));
  }

  Dictionary(long maxBytes) {
    this.maxBytes = maxBytes;
  }

  /**
   * Takes a brief that follows its message's kind. Its frame goes to {@code frames}, whose receipt
   * becomes part of the answer.
   */
  public void take(ByteReader brief, int maxFrameBytes, Endpoint frames, Reply reply) {
    Expander expander = EXPANDERS.get();
    // A reply may bring the next brief from within this call.
    expander.clear();
    ByteWriter frame = expander.out;
    try {
      if (!expand(brief, maxFrameBytes, expander)) {
        reply.succeeded(new byte[] {Brief.FORGOTTEN});
      } else if (frame.size() > maxFrameBytes) {
        Receipt.refuseTooLarge(reply, frame.size(), maxFrameBytes);
      } else {
        byte[] handles = keep(brief.array(), expander.spelled);
        frames.handle(frame.array(), 0, frame.size(), new WithHandles(reply, handles));
      }
    } finally {
      expander.clear();
    }
  }

  /** Returns false if the brief relies on another epoch. */
  private boolean expand(ByteReader brief, int maxFrameBytes, Expander expander) {
    long epoch = brief.getLong();
    lock.readLock().lock();
    try {
      boolean current = epoch == kept.epoch;
      if (current || epoch == Brief.NO_EPOCH) {
        expander.expand(brief, current ? kept : new KeptDefinitions(), maxFrameBytes);
      }
      return current || epoch == Brief.NO_EPOCH;
    } finally {
      lock.readLock().unlock();
    }
  }

  /** Returns the answer for once the frame is logged. */
  private byte[] keep(byte[] brief, IntArrayList spelled) {
    ByteWriter answer = new ByteWriter(1 + Long.BYTES + spelled.size());
    answer.putByte(Brief.LOGGED);
    if (spelled.isEmpty()) {
      answer.putLong(Brief.NO_EPOCH);
      return answer.array();
    }
    lock.writeLock().lock();
    try {
      if (kept.bytes() >= maxBytes) {
        kept = new KeptDefinitions();
      }
      answer.putLong(kept.epoch);
      for (int i = 0; i < spelled.size() && kept.bytes() < maxBytes; i += 2) {
        answer.putVarint(kept.keep(brief, spelled.get(i), spelled.get(i + 1)));
      }
      return answer.toArray();
    } finally {
      lock.writeLock().unlock();
    }
  }

  @SuppressWarnings("ArrayRecordComponent")
  private record WithHandles(Reply reply, byte[] handles) implements Reply {
    @Override
    public void succeeded(byte[] receipt) {
      reply.succeeded(Receipt.refusal(receipt) == null ? handles : receipt);
    }

    @Override
    public void failed(String reason) {
      reply.failed(reason);
    }
  }
}
