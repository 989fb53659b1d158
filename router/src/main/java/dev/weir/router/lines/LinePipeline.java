package dev.weir.router.lines;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.memory.internal.Heap;
import dev.weir.common.time.Agent;
import dev.weir.common.time.Clock;
import dev.weir.router.forward.Forwarder;
import dev.weir.router.route.Ingest;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Parses one protocol's lines into batches and sees them delivered. While batches cannot be
 * delivered it stops parsing, so the inbox fills and the sockets learn of it.
 */
public final class LinePipeline implements Agent {
  static final int INBOX_BYTES = Heap.part(32, 16 << 20);

  private static final long OUTBOX_BYTES = Heap.part(16, 32 << 20);
  private static final int MAX_BATCH_BYTES = 2 << 20;
  private static final int BYTES_PER_STEP = 64 << 10;
  // Under traffic, a short nap costs far less than being woken for each packet.
  private static final long NAP_MILLIS = 5;

  private final LineFormat format;
  private final Ingest ingest;
  private final Forwarder forwarder;
  private final Clock clock;
  private final Drops drops;
  private final Inbox inbox;
  private final Inbox.Lane lane;
  private final Outbox outbox;
  private final ByteReader packets = new ByteReader();
  private final Stamps stamps = new Stamps();
  private volatile @Nullable Thread thread;
  private volatile boolean closing;
  private volatile long closeByNanos;
  private volatile long lines;

  private BatchSchedule schedule;
  private @Nullable RequestWriter batch;
  private long batchStartMillis;
  private long batchEndMillis;

  /** A protocol's only parser. {@code ingest} is the one that {@code format} feeds. */
  public LinePipeline(
      LineFormat format, Ingest ingest, Forwarder forwarder, Clock clock, Drops drops) {
    this(format, ingest, forwarder, clock, drops, null, 0);
  }

  /** One of the parsers of a {@code shared} inbox. */
  LinePipeline(
      LineFormat format,
      Ingest ingest,
      Forwarder forwarder,
      Clock clock,
      Drops drops,
      @Nullable Inbox shared,
      int laneIndex) {
    this.inbox = shared != null ? shared : new Inbox(INBOX_BYTES, this::wake);
    this.lane = inbox.lane(laneIndex);
    this.format = format;
    this.ingest = ingest;
    this.forwarder = forwarder;
    this.clock = clock;
    this.drops = drops;
    this.outbox = new Outbox(forwarder, OUTBOX_BYTES / inbox.lanes(), this::wake);
    this.schedule = new BatchSchedule(ingest.config());
  }

  public Inbox inbox() {
    return inbox;
  }

  /** The lines read so far, good and bad. */
  public long lines() {
    return lines;
  }

  public long unacknowledgedBytes() {
    return outbox.heldBytes();
  }

  /** Runs on a thread of its own from now on. */
  public void start(String threadName) {
    Thread parser = new Thread(this::run, threadName);
    parser.setDaemon(true);
    thread = parser;
    parser.start();
  }

  /** Delivers what has been received, and counts as dropped what the timeout leaves. */
  public void stop(Duration timeout) throws InterruptedException {
    beginStop(timeout);
    awaitStopped();
  }

  void beginStop(Duration timeout) {
    closeByNanos = System.nanoTime() + timeout.toNanos();
    closing = true;
    wake();
  }

  void awaitStopped() throws InterruptedException {
    Thread parser = thread;
    if (parser != null) {
      parser.join();
    }
  }

  @Override
  public int doWork() {
    long now = clock.millis();
    if (now >= batchEndMillis || now < batchStartMillis) {
      seal();
    }
    int work = outbox.doWork(now);
    return batch == null && outbox.isFull() ? work : work + parse(now);
  }

  private void run() {
    boolean wasBusy = false;
    while (!closing) {
      if (doWork() > 0) {
        wasBusy = true;
      } else {
        rest(wasBusy);
        wasBusy = false;
      }
    }
    drain();
  }

  private void rest(boolean wasBusy) {
    long millis = outbox.isEmpty() ? Long.MAX_VALUE : Outbox.RETRY_MILLIS;
    if (batch != null) {
      millis = Math.min(millis, Math.min(Outbox.RETRY_MILLIS, batchEndMillis - clock.millis()));
    }
    if (!outbox.isFull() && (wasBusy || !lane.wakeOnNextPacket())) {
      millis = Math.min(millis, NAP_MILLIS);
    }
    LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(millis));
  }

  private void drain() {
    while (System.nanoTime() - closeByNanos < 0) {
      if (doWork() == 0) {
        seal();
        if (outbox.isEmpty()) {
          return;
        }
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(NAP_MILLIS));
      }
    }
    seal();
    long lost = outbox.heldSamples();
    while (hasPackets()) {
      packets.skip(Long.BYTES);
      int length = packets.getInt();
      int at = packets.skip(length);
      lost += Text.countLines(packets.array(), at, at + length);
    }
    if (lost > 0 && drops.count(DropReason.OVERLOADED, lost)) {
      drops.example(DropReason.OVERLOADED, "no aggregator took them before the router stopped");
    }
  }

  private boolean hasPackets() {
    if (packets.remaining() == 0) {
      lane.takeAll(packets);
    }
    return packets.remaining() > 0;
  }

  /** Returns the bytes read. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // One thread writes.
  private int parse(long nowMillis) {
    if (!hasPackets()) {
      return 0;
    }
    stamps.advanceTo(nowMillis);
    RequestWriter request = batch != null ? batch : begin(nowMillis);
    int start = packets.position();
    int count = 0;
    while (packets.remaining() > 0 && packets.position() - start < BYTES_PER_STEP) {
      format.source(packets.getLong());
      int length = packets.getInt();
      int at = packets.skip(length);
      count += parsePacket(packets.array(), at, at + length);
    }
    lines += count;
    if (request.bytes() >= MAX_BATCH_BYTES || format.isFull()) {
      seal();
    }
    return packets.position() - start;
  }

  private int parsePacket(byte[] bytes, int from, int to) {
    int count = 0;
    for (int at = from; at < to; ) {
      int newline = Text.find(bytes, at, to, '\n');
      int end = newline;
      // Carriage returns, and the NUL that ends a C string.
      while (end > at && Text.isBlank(bytes[end - 1])) {
        end--;
      }
      if (end > at) {
        parseLine(bytes, at, end);
        count++;
      }
      at = newline + 1;
    }
    return count;
  }

  private void parseLine(byte[] bytes, int from, int to) {
    try {
      format.line(bytes, from, to, stamps);
    } catch (RuntimeException e) {
      // Whatever one line sets off, this thread must live on for every other sender.
      if (drops.count(DropReason.MALFORMED, 1)) {
        drops.example(DropReason.MALFORMED, e + " on: " + Text.show(bytes, from, to));
      }
    }
  }

  private RequestWriter begin(long nowMillis) {
    RequestWriter request = outbox.newWriter();
    batch = request;
    batchStartMillis = nowMillis;
    stamps.beginBatch();
    ingest.begin(request, forwarder.ring(), Bytes.EMPTY);
    schedule = schedule.following(ingest.config());
    batchEndMillis = schedule.endMillis(nowMillis);
    format.beginBatch();
    return request;
  }

  private void seal() {
    if (batch != null) {
      ingest.finish();
      outbox.add(batch);
      batch = null;
    }
  }

  void wake() {
    LockSupport.unpark(thread);
  }
}
