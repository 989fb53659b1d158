package dev.weir.aggregator.state;

import dev.weir.aggregator.engine.internal.Outage;
import dev.weir.aggregator.lease.internal.Roster;
import dev.weir.aggregator.state.internal.Beginning;
import dev.weir.aggregator.state.internal.EngineSettings;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.limits.SeriesLimits;
import dev.weir.common.ring.SlotSet;
import java.util.List;
import java.util.function.Consumer;

/** An aggregator's own decisions, as log records. They take effect in {@link StateMachine}. */
public final class Commands {
  private Commands() {}

  /** Starts a record. Its time is filled in when it is logged. */
  public static void header(RecordKind kind, ByteWriter out) {
    out.putByte(kind.ordinal());
    out.putLong(0);
  }

  /** The process has started. The id is adopted by a state that has none yet. */
  public static byte[] start(long id) {
    return start(id, 0);
  }

  /**
   * As above, where any former state is known to have stopped counting by this time, if it is not
   * 0.
   */
  public static byte[] start(long id, long stoppedMillis) {
    return record(
        RecordKind.START,
        out -> {
          out.putLong(id);
          if (stoppedMillis != 0) {
            out.putLong(stoppedMillis);
          }
        });
  }

  public static byte[] ring(List<String> addresses, int index) {
    return record(
        RecordKind.RING,
        out -> {
          Codec.writeStrings(addresses, out);
          out.putInt(index);
        });
  }

  public static byte[] limits(SeriesLimits limits) {
    return record(RecordKind.LIMITS, limits::write);
  }

  public static byte[] settings(EngineSettings settings) {
    return record(RecordKind.SETTINGS, settings::writeGiven);
  }

  public static byte[] outage(Outage outage) {
    return record(RecordKind.OUTAGE, outage::write);
  }

  /** The clock was far ahead, and has been put right. */
  public static byte[] rewind() {
    return record(RecordKind.REWIND, out -> {});
  }

  public static byte[] tick() {
    return record(RecordKind.TICK, out -> {});
  }

  public static byte[] closeWindows() {
    return record(RecordKind.CLOSE, out -> {});
  }

  /** Every checkpoint that is kept covers what happened before {@code coveredMillis}. */
  public static byte[] evict(long coveredMillis) {
    return record(RecordKind.EVICT, out -> out.putLong(coveredMillis));
  }

  public static byte[] distrustHistory() {
    return record(RecordKind.DISTRUST, out -> {});
  }

  /** No peer has these slots, so they start empty. */
  public static byte[] begin(SlotSet slots, long beganMillis) {
    return begin(slots, new Beginning(beganMillis, 0, false, 0));
  }

  /** As above, where others may have had them. */
  public static byte[] begin(SlotSet slots, Beginning beginning) {
    return record(
        RecordKind.BEGIN,
        out -> {
          slots.write(out);
          beginning.write(out);
        });
  }

  public static byte[] roster(Roster roster) {
    return record(RecordKind.ROSTER, roster::write);
  }

  /** Later records are folded, and close windows, only if they were logged by this time. */
  public static byte[] renewed(long untilMillis) {
    return record(RecordKind.RENEWED, out -> out.putLong(untilMillis));
  }

  /** The lease is lost: every slot goes, and whatever is queued for the store. */
  public static byte[] giveUp() {
    return record(RecordKind.GIVE_UP, out -> {});
  }

  public static byte[] caughtUp() {
    return record(RecordKind.CAUGHT_UP, out -> {});
  }

  /** The owner has logged these frames of the spool. */
  public static byte[] delivered(int ringSize, int owner, List<Long> positions) {
    return record(
        RecordKind.DELIVERED,
        out -> {
          out.putInt(ringSize);
          out.putInt(owner);
          out.putVarint(positions.size());
          positions.forEach(out::putLong);
        });
  }

  /** As above, for these slots of the frames, which may have other owners by now. */
  public static byte[] passedOn(SlotSet slots, List<Long> positions) {
    return record(
        RecordKind.PASSED_ON,
        out -> {
          slots.write(out);
          Codec.writeList(positions, (position, to) -> to.putLong(position), out);
        });
  }

  /** These slots stop changing, to be sent to that peer. */
  public static byte[] freeze(SlotSet slots, int owner, String address) {
    return record(
        RecordKind.FREEZE,
        out -> {
          slots.write(out);
          out.putInt(owner);
          out.putString(address);
        });
  }

  /** The peer has the departure's slots, or may have. */
  public static byte[] release(long departure) {
    return record(RecordKind.RELEASE, out -> out.putLong(departure));
  }

  /** The peer refused the departure, for good. */
  public static byte[] thaw(long departure) {
    return record(RecordKind.THAW, out -> out.putLong(departure));
  }

  /** A peer began these slots anew while this aggregator was away. */
  public static byte[] discard(SlotSet slots) {
    return record(RecordKind.DISCARD, slots::write);
  }

  /** The state is an older copy, and so is the spool before this position. */
  public static byte[] restored(long newId, long spoolEnd) {
    return record(
        RecordKind.RESTORED,
        out -> {
          out.putLong(newId);
          out.putLong(spoolEnd);
        });
  }

  /** Later flushes wait behind a {@link Gate}, though no handover brought one. */
  public static byte[] gate(String address, long peerFlushId, List<String> lanes) {
    return record(
        RecordKind.GATE,
        out -> {
          out.putString(address);
          out.putLong(peerFlushId);
          Codec.writeStrings(lanes, out);
        });
  }

  public static byte[] openGate(long firstFlushId) {
    return record(RecordKind.OPEN_GATE, out -> out.putLong(firstFlushId));
  }

  private static byte[] record(RecordKind kind, Consumer<ByteWriter> body) {
    ByteWriter out = new ByteWriter();
    header(kind, out);
    body.accept(out);
    return out.toArray();
  }
}
