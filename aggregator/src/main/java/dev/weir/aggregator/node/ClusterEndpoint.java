package dev.weir.aggregator.node;

import dev.weir.aggregator.lease.internal.Leases;
import dev.weir.aggregator.log.RecordLog;
import dev.weir.aggregator.peer.Peering;
import dev.weir.aggregator.peer.Question;
import dev.weir.aggregator.state.Parcel;
import dev.weir.aggregator.state.RecordKind;
import dev.weir.common.brief.internal.Dictionary;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.cluster.Endpoint;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Receipt;
import dev.weir.common.cluster.Reply;
import dev.weir.common.frame.Frame;
import dev.weir.common.memory.internal.Heap;
import dev.weir.common.ring.Ring;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.ring.Slots;
import dev.weir.common.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;

/** Checks each message, and lets it into the log or says why not. */
final class ClusterEndpoint implements Endpoint {
  /**
   * What the applier last knew.
   *
   * @param admitted the only slots that frames may cover: all of them, unless the spool is full
   * @param full whether its series take all the memory that they may
   */
  record View(int ringSize, SlotSet admitted, boolean full) {}

  private record Probe(Question question, Reply reply) {}

  private static final String NO_LEASE = "the aggregator has no lease";

  private final GroupCommitter committer;
  private final RecordLog log;
  private final NodeOptions options;
  private final DiskBudget budget;
  private final RestoreDetector restores;
  private final Leases leases;
  private final OutageWatch outages;
  private final Wakers wakers;
  private final Dictionary dictionary = new Dictionary();
  private final Queue<Probe> probes = new LinkedBlockingQueue<>(8 * Ring.MAX_SIZE);
  private volatile @Nullable View view;
  private volatile boolean stopping;

  ClusterEndpoint(
      GroupCommitter committer,
      RecordLog log,
      NodeOptions options,
      DiskBudget budget,
      RestoreDetector restores,
      Leases leases,
      OutageWatch outages,
      Wakers wakers) {
    this.outages = outages;
    this.budget = budget;
    this.restores = restores;
    this.committer = committer;
    this.log = log;
    this.options = options;
    this.leases = leases;
    this.wakers = wakers;
  }

  /** Nothing is taken until the first call. */
  void show(View newest) {
    view = newest;
  }

  boolean isOpen() {
    return view != null && !stopping;
  }

  /** From now on only probes and handovers are taken. */
  void stopTakingSamples() {
    stopping = true;
  }

  /** For the applier's thread. Returns the number answered. */
  int answerProbes(Peering peering, Clock clock) {
    int answered = 0;
    for (Probe probe = probes.poll(); probe != null; probe = probes.poll()) {
      probe.reply().succeeded(peering.answer(probe.question(), clock.millis()));
      answered++;
    }
    return answered;
  }

  @Override
  public void handle(byte[] message, int offset, int length, Reply reply) {
    View current = view;
    if (current == null) {
      reply.failed("the aggregator is recovering");
      return;
    }
    restores.noteContact();
    ByteReader in = new ByteReader(message, offset, length);
    try {
      switch (MessageKind.read(in)) {
        case SAMPLES -> {
          outages.hearRouter(false);
          takeFrames(in, Heap.MAX_MESSAGE_BYTES, current, reply);
        }
        case BRIEF -> {
          outages.hearRouter(false);
          takeBrief(in, current, reply);
        }
        case HEARTBEAT -> {
          outages.hearRouter(true);
          reply.succeeded(Bytes.EMPTY);
        }
        case HINTS -> takeHints(in, current, reply);
        case HANDOVER -> takeHandover(in, current, reply);
        case PROGRESS -> exchangeProgress(in, reply);
        case PROBE -> takeProbe(in, reply);
        case ABSENT -> tellAbsent(reply);
        case LEASE -> answerLease(in, reply);
        case TYPES -> reply.failed("the node keeps no types");
        case USAGE_REPORT, USAGE_QUERY, USAGE_WATCH -> reply.failed("the node keeps no usage");
      }
    } catch (MalformedException e) {
      reply.failed("unreadable message: " + e.getMessage());
    }
  }

  private void takeBrief(ByteReader in, View current, Reply reply) {
    int maxBytes = Heap.MAX_MESSAGE_BYTES;
    dictionary.take(
        in,
        maxBytes,
        (frame, offset, length, receipt) ->
            takeFrames(new ByteReader(frame, offset, length), maxBytes, current, receipt),
        reply);
  }

  private void takeHints(ByteReader in, View current, Reply reply) {
    int ringSize = in.getInt();
    int owner = in.getInt();
    if (ringSize == current.ringSize() && owner == options.index()) {
      // A frame that a stand-in took may since have gained a mask of slots.
      takeFrames(in, Heap.MAX_MESSAGE_BYTES + Slots.COUNT / 4, current, reply);
    } else {
      Receipt.refuse(reply, "the aggregator has another ring");
    }
  }

  private void takeFrames(ByteReader in, int maxBytes, View current, Reply reply) {
    if (in.remaining() > maxBytes) {
      Receipt.refuseTooLarge(reply, in.remaining(), maxBytes);
      return;
    }
    Frame frame = new Frame();
    List<Integer> bounds = new ArrayList<>(List.of(in.position()));
    boolean admitted = true;
    while (in.remaining() > 0) {
      frame.read(in);
      bounds.add(frame.end());
      admitted &= current.admitted().containsAll(frame.slots());
    }
    if (stopping) {
      reply.failed("the aggregator is stopping");
    } else if (leases.isCutOff()) {
      // Those that write its slots now need these samples.
      Receipt.refuse(reply, NO_LEASE);
    } else if (admitted) {
      submit(RecordKind.FRAME, in.array(), bounds, reply);
    } else {
      Receipt.refuse(
          reply, "the aggregator keeps as many waiting samples as max_hint_bytes allows");
    }
  }

  private void takeHandover(ByteReader in, View current, Reply reply) {
    List<Integer> bounds = List.of(in.position(), in.position() + in.remaining());
    Parcel.read(in);
    if (current.full()) {
      Receipt.refuse(reply, "the aggregator has no memory for more series");
    } else if (leases.mayWrite()) {
      submit(RecordKind.HANDOVER, in.array(), bounds, reply);
    } else {
      Receipt.refuse(reply, NO_LEASE);
    }
  }

  /** A name can lead to the wrong pod for a while, and another's progress would look ahead. */
  private void exchangeProgress(ByteReader in, Reply reply) {
    if (in.getInt() == options.index()) {
      reply.succeeded(restores.exchange(in));
    } else {
      reply.failed("the aggregator has another index");
    }
  }

  /** An older copy would renew a lease that this aggregator had since revoked. */
  private void answerLease(ByteReader in, Reply reply) {
    if (restores.hasSettled()) {
      reply.succeeded(leases.answer(in));
    } else {
      reply.failed("the aggregator is recovering");
    }
  }

  private void tellAbsent(Reply reply) {
    if (leases.mayWrite()) {
      ByteWriter answer = new ByteWriter();
      leases.placement().write(answer);
      reply.succeeded(answer.toArray());
    } else {
      reply.failed(NO_LEASE);
    }
  }

  private void takeProbe(ByteReader in, Reply reply) {
    if (probes.offer(new Probe(Question.read(in), reply))) {
      wakers.wakeApplier();
    } else {
      reply.failed("the aggregator is busy");
    }
  }

  private void submit(RecordKind kind, byte[] bytes, List<Integer> bounds, Reply reply) {
    if (log.end() - log.start() > budget.maxLogBytes()) {
      Receipt.refuse(reply, "the aggregator's log has reached max_log_bytes");
    } else if (!budget.admits(
        committer.pendingEnd() + bounds.get(bounds.size() - 1) - bounds.get(0))) {
      Receipt.refuse(reply, "the aggregator's disk is nearly full");
    } else {
      committer.submit(kind, bytes, bounds, reply);
    }
  }
}
