package dev.weir.aggregator.node;

import dev.weir.aggregator.disk.Disk;
import dev.weir.aggregator.disk.DiskFile;
import dev.weir.aggregator.node.internal.RestoreMark;
import dev.weir.aggregator.peer.Proposals;
import dev.weir.aggregator.state.Commands;
import dev.weir.aggregator.state.StateMachine;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds out whether the data directory is an older copy, as from a volume snapshot. Its totals
 * would be lower than those in the store, which reads a fall as a reset and counts the whole total
 * again. So after a start nothing is written or delivered until a {@link
 * dev.weir.common.cluster.internal.ProgressWitness} has said how far this aggregator had got.
 *
 * <p>The file {@code witnessed} exists once there has been a witness; before that none is waited
 * for. While the question is open it holds a version, the {@link Progress} at the start and the end
 * of the spool, so that what is logged meanwhile cannot hide the gap from a later start.
 */
final class RestoreDetector {
  private static final Logger LOG = LoggerFactory.getLogger(RestoreDetector.class);
  private static final String FILE = "witnessed";
  private static final int VERSION = 1;
  private static final int FILE_BYTES = 1 + 5 * Long.BYTES;

  // Others may take this long to learn a pod's new address.
  private static final long WAIT_FOR_CONTACT_MILLIS = 30_000;
  private static final long WAIT_AFTER_CONTACT_MILLIS = 2_000;
  // A witness that is this close has not missed much.
  private static final long RECENT_MILLIS = 2 * StateMachine.TICK_MILLIS;
  // Later than this, the harm is done, and giving up the totals would only add to it.
  private static final long HEED_FOR_MILLIS = 60_000;

  private final Disk disk;
  private final StateMachine state;
  private final Proposals proposals;
  private final long run;

  private volatile Progress atStart = new Progress(0, 0, 0, 0);
  private volatile @Nullable Progress shown;
  private volatile boolean contacted;
  private volatile boolean witnessed;
  private volatile boolean confirmed;
  private volatile boolean overtaken;

  private long spoolEnd;
  private long startedMillis;
  private long contactMillis;
  private boolean hasFile;
  private boolean declared;
  private boolean heeding = true;
  private boolean settled;

  RestoreDetector(Disk disk, StateMachine state, Proposals proposals, long run) {
    this.disk = disk;
    this.state = state;
    this.proposals = proposals;
    this.run = run;
  }

  /** Once the log is replayed, and before anything more is logged. */
  void begin(long position, long nowMillis) throws IOException {
    startedMillis = nowMillis;
    atStart = new Progress(run, state.id(), position, state.nowMillis());
    spoolEnd = state.spool().end();
    List<String> names = disk.list();
    declared = names.contains(RestoreMark.FILE);
    hasFile = names.contains(FILE);
    if (hasFile) {
      keepQuestionOpen();
    }
    // A new state has no totals to be wrong about.
    heeding = atStart.stateId() != 0;
  }

  /** On any thread: another process can reach this one. */
  void noteContact() {
    if (!contacted) {
      contacted = true;
    }
  }

  /** On any thread: hears a witness, and returns what it is to remember. */
  byte[] exchange(ByteReader in) {
    witnessed = true;
    Progress seen = in.remaining() > 0 ? Progress.read(in) : null;
    if (seen != null && seen.run() != run) {
      if (seen.isAheadOf(atStart)) {
        overtaken = true;
      } else if (atStart.timeMillis() - seen.timeMillis() <= RECENT_MILLIS) {
        confirmed = true;
      }
    }
    ByteWriter answer = new ByteWriter();
    Progress current = shown;
    if (current != null) {
      current.write(answer);
    }
    return answer.toArray();
  }

  /** On any thread: whether {@link #isSettled} has been true since the start. */
  boolean hasSettled() {
    return shown != null;
  }

  /** Whether the aggregator may act. Asked only when all that it proposed has been applied. */
  boolean isSettled(long position, long nowMillis) throws IOException {
    if (declared || (heeding && overtaken)) {
      giveUpState();
      return false;
    }
    if (!settled && isWaiting(nowMillis)) {
      return false;
    }
    if (!settled || (witnessed && !hasFile)) {
      closeQuestion();
      settled = true;
    }
    heeding &= Math.abs(nowMillis - startedMillis) < HEED_FOR_MILLIS;
    shown = new Progress(run, state.id(), position, state.nowMillis());
    return true;
  }

  private boolean isWaiting(long nowMillis) {
    if (contacted && contactMillis == 0) {
      contactMillis = nowMillis;
    }
    return hasFile
        && heeding
        && !confirmed
        && Math.abs(nowMillis - startedMillis) < WAIT_FOR_CONTACT_MILLIS
        && (contactMillis == 0 || Math.abs(nowMillis - contactMillis) < WAIT_AFTER_CONTACT_MILLIS);
  }

  private void giveUpState() {
    LOG.error(
        "{} is an older copy: {}. Its totals, and the samples that it held for others, are given"
            + " up. Rollups restart from zero, and cumulative series take a new baseline",
        disk.describe(""),
        declared ? "'weir restored' says so" : "others have seen this aggregator further on");
    proposals.propose(Commands.restored(run, spoolEnd));
    declared = false;
    heeding = false;
    settled = false;
  }

  private void keepQuestionOpen() throws IOException {
    try (DiskFile file = disk.open(FILE)) {
      byte[] bytes = new byte[FILE_BYTES];
      if (file.size() == FILE_BYTES) {
        file.read(0, bytes, 0, FILE_BYTES);
      }
      ByteReader in = new ByteReader(bytes);
      if (in.getByte() == VERSION) {
        atStart = Progress.read(in);
        spoolEnd = in.getLong();
        return;
      }
      ByteWriter out = new ByteWriter();
      out.putByte(VERSION);
      atStart.write(out);
      out.putLong(spoolEnd);
      file.write(0, out.array(), 0, out.size());
      file.sync();
    }
  }

  private void closeQuestion() throws IOException {
    if (hasFile || witnessed) {
      try (DiskFile file = disk.open(FILE)) {
        file.truncate(0);
        file.sync();
      }
      hasFile = true;
    }
    disk.delete(RestoreMark.FILE);
    disk.sync();
  }
}
