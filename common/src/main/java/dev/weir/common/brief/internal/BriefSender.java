package dev.weir.common.brief.internal;

import com.carrotsearch.hppc.LongIntHashMap;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Receipt;
import dev.weir.common.cluster.Reply;
import dev.weir.common.cluster.Transport;
import dev.weir.common.memory.internal.Heap;
import dev.weir.common.time.Clock;
import java.util.function.LongConsumer;

/**
 * Sends frames to one aggregator as briefs, and remembers what its {@link Dictionary} has. An
 * aggregator that cannot read a brief gets whole frames. Safe on any thread.
 */
public final class BriefSender {
  // How every release begins its failure of a message that it cannot read.
  private static final String UNREADABLE = "unreadable message";
  private static final long TRY_AGAIN_MILLIS = 60_000;
  private static final int KEEP_BYTES = Heap.scaled(2 << 20);
  private static final ThreadLocal<Abbreviator> ABBREVIATORS =
      ThreadLocal.withInitial(Abbreviator::new);
  private static final ThreadLocal<ByteWriter> MESSAGES = ThreadLocal.withInitial(ByteWriter::new);

  private final String address;
  private final Transport transport;
  private final Clock clock;
  private final int maxHandles;
  private final LongConsumer onLogged;

  private final LongIntHashMap handles = new LongIntHashMap();
  private long epoch = Brief.NO_EPOCH;
  private volatile long unreadMillis = -TRY_AGAIN_MILLIS;

  /** {@code onLogged} is told the size of each message that the aggregator logs. */
  public BriefSender(
      String address, Transport transport, Clock clock, int maxHandles, LongConsumer onLogged) {
    this.address = address;
    this.transport = transport;
    this.clock = clock;
    this.maxHandles = maxHandles;
    this.onLogged = onLogged;
  }

  /** The frame must stay unchanged until the reply has its {@link Receipt}. */
  public void send(FrameDraft frame, long timeoutMillis, Reply reply) {
    boolean old = Math.abs(clock.millis() - unreadMillis) < TRY_AGAIN_MILLIS;
    new Attempt(frame, timeoutMillis, reply).send(old ? MessageKind.SAMPLES : MessageKind.BRIEF);
  }

  /** As above, where the bytes cost less than a brief would. */
  public void sendWhole(FrameDraft frame, long timeoutMillis, Reply reply) {
    new Attempt(frame, timeoutMillis, reply).send(MessageKind.SAMPLES);
  }

  /** Returns the fingerprints of the definitions that are spelled out. */
  private synchronized long[] abbreviate(FrameDraft frame, ByteWriter message) {
    return ABBREVIATORS.get().abbreviate(frame, epoch, handles, message);
  }

  private synchronized void learn(long[] spelled, ByteReader answer) {
    long answered = answer.getLong();
    if (answered != Brief.NO_EPOCH && (answered != epoch || handles.size() >= maxHandles)) {
      handles.clear();
      epoch = answered;
    }
    for (int i = 0;
        i < spelled.length && answer.remaining() > 0 && handles.size() < maxHandles;
        i++) {
      handles.put(spelled[i], (int) answer.getVarint());
    }
  }

  private synchronized void forget() {
    handles.clear();
    epoch = Brief.NO_EPOCH;
  }

  private final class Attempt implements Reply {
    private final FrameDraft frame;
    private final long timeoutMillis;
    private final Reply reply;
    private MessageKind kind = MessageKind.BRIEF;
    private long[] spelled = {};
    private int sentBytes;

    Attempt(FrameDraft frame, long timeoutMillis, Reply reply) {
      this.frame = frame;
      this.timeoutMillis = timeoutMillis;
      this.reply = reply;
    }

    void send(MessageKind as) {
      kind = as;
      ByteWriter message = MESSAGES.get();
      // A reply may send the next from within the call below.
      message.clear();
      kind.begin(message);
      if (kind == MessageKind.BRIEF) {
        spelled = abbreviate(frame, message);
      } else {
        frame.writeWhole(message);
      }
      sentBytes = message.size();
      transport.call(address, message.array(), sentBytes, timeoutMillis, this);
      message.clear(KEEP_BYTES);
    }

    @Override
    public void succeeded(byte[] answer) {
      if (answer.length > 0 && answer[0] == Brief.FORGOTTEN && kind == MessageKind.BRIEF) {
        forget();
        // Another brief could meet yet another epoch.
        send(MessageKind.SAMPLES);
      } else if (answer.length > 0 && answer[0] != Brief.LOGGED) {
        reply.succeeded(answer);
      } else {
        learnFrom(answer);
        onLogged.accept(sentBytes);
        Receipt.logged(reply);
      }
    }

    @Override
    public void failed(String reason) {
      if (kind == MessageKind.BRIEF && reason.startsWith(UNREADABLE)) {
        unreadMillis = clock.millis();
        send(MessageKind.SAMPLES);
      } else {
        reply.failed(reason);
      }
    }

    private void learnFrom(byte[] answer) {
      try {
        if (spelled.length > 0 && answer.length > 0) {
          learn(spelled, new ByteReader(answer, 1, answer.length - 1));
        }
      } catch (MalformedException e) {
        forget();
      }
    }
  }
}
