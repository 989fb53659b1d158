package dev.weir.aggregator.lease.internal;

import dev.weir.aggregator.lease.internal.LeaseAnswer.Outcome;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Reply;
import dev.weir.common.cluster.Transport;
import org.jspecify.annotations.Nullable;

/**
 * One peer, as asked for this aggregator's lease. Whatever it says counts from when it was asked,
 * so an answer that was held up, or that this process slept through, is worth no more than it
 * should be.
 */
final class Voter {
  private static final long LONGEST_CALL_MILLIS = 2_000;

  private final int index;
  private final Transport transport;
  private final Runnable wake;
  private @Nullable Call call;
  private Moment asked = Moment.NEVER;
  private @Nullable LeaseAnswer answer;
  private Moment answered = Moment.NEVER;
  private Moment renewed = Moment.NEVER;
  private long renewedSerial;

  Voter(int index, Transport transport, Runnable wake) {
    this.index = index;
    this.transport = transport;
    this.wake = wake;
  }

  Moment renewed() {
    return renewed;
  }

  boolean hasLogged(Terms terms) {
    return renewedSerial == terms.serial();
  }

  /** Its answer to the newest question that it has answered, unless that was before this time. */
  @Nullable LeaseAnswer answerSince(long steadyMillis) {
    return answered.steady() >= steadyMillis ? answer : null;
  }

  boolean refusesSince(long steadyMillis) {
    LeaseAnswer last = answerSince(steadyMillis);
    return last != null && last.outcome() == Outcome.REFUSED;
  }

  /** Takes in the answer, if one has come. */
  void collect() {
    Call last = call;
    if (last == null || !last.done) {
      return;
    }
    call = null;
    LeaseAnswer heard = decode(last.bytes);
    if (heard != null && heard.index() == index) {
      answer = heard;
      answered = asked;
      if (heard.outcome() == Outcome.RENEWED) {
        renewed = asked;
        renewedSerial = last.serial;
      }
    }
  }

  /** Does nothing while a call is under way. */
  void ask(String address, int ownIndex, Terms terms, boolean mayStartAnew, Moment now) {
    if (call != null) {
      return;
    }
    long offer = mayStartAnew && answer != null ? answer.offer() : 0;
    ByteWriter message = new ByteWriter();
    MessageKind.LEASE.begin(message);
    new LeaseRequest(ownIndex, terms, now.wall(), offer).write(message);
    Call next = new Call(terms.serial());
    call = next;
    asked = now;
    long timeout = Math.min(LONGEST_CALL_MILLIS, terms.timing().offer());
    transport.call(address, message.array(), message.size(), timeout, next);
  }

  private static @Nullable LeaseAnswer decode(byte @Nullable [] bytes) {
    try {
      return bytes == null ? null : LeaseAnswer.read(new ByteReader(bytes));
    } catch (MalformedException notAnAnswer) {
      return null;
    }
  }

  private final class Call implements Reply {
    final long serial;
    volatile byte @Nullable [] bytes;
    volatile boolean done;

    Call(long serial) {
      this.serial = serial;
    }

    @Override
    public void succeeded(byte[] received) {
      bytes = received;
      done = true;
      wake.run();
    }

    @Override
    public void failed(String reason) {
      done = true;
    }
  }
}
