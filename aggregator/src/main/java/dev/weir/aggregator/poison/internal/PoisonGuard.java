package dev.weir.aggregator.poison.internal;

import com.google.common.base.Throwables;
import dev.weir.aggregator.disk.Disk;
import dev.weir.aggregator.disk.DiskFile;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.hash.Hashes;
import java.io.Closeable;
import java.io.IOException;
import java.util.HashSet;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the record that kills the process. An aggregator acknowledges before it applies, so without
 * this such a record would be replayed, and would kill it, at every start.
 *
 * <p>The file {@code applying} says which stretch of the log is being applied. A process that dies
 * of its own fault adds a byte to it: here for an exception, and in bin/weir when the JVM is out of
 * memory. A kill adds nothing, and so blames nothing. After such a death the log is replayed one
 * record at a time, each named by its hash. One that then kills the process again is set aside.
 *
 * <p>For the applier's thread.
 */
public final class PoisonGuard implements Closeable {

  private static final Logger LOG = LoggerFactory.getLogger(PoisonGuard.class);
  private static final String FILE = "applying";
  private static final int VERSION = 1;
  private static final int FILE_BYTES = 2 + 7 * Long.BYTES;

  /** Positions in the log, and the hash of one record there, or 0 if it is not known which. */
  private record Suspect(long from, long until, long hash) {
    static final Suspect NOBODY = new Suspect(0, 0, 0);

    static Suspect read(ByteReader in) {
      return new Suspect(in.getLong(), in.getLong(), in.getLong());
    }

    void write(ByteWriter out) {
      out.putLong(from);
      out.putLong(until);
      out.putLong(hash);
    }

    boolean includes(Suspect one) {
      return one.hash != 0
          && one.from >= from
          && one.from < until
          && (hash == 0 || hash == one.hash);
    }
  }

  private final DiskFile file;
  private final SetAsideFiles files;
  private final Drops drops;
  private final ByteWriter note = new ByteWriter();
  private final Set<String> setAside = new HashSet<>();

  private boolean careful;
  private Suspect lastKiller = Suspect.NOBODY;
  private long condemned;
  private Suspect record = Suspect.NOBODY;
  private boolean skipped;

  private PoisonGuard(DiskFile file, SetAsideFiles files, Drops drops) {
    this.file = file;
    this.files = files;
    this.drops = drops;
  }

  public static PoisonGuard open(Disk dataDir, Drops drops) throws IOException {
    SetAsideFiles files = new SetAsideFiles(dataDir);
    DiskFile file = dataDir.open(FILE);
    PoisonGuard guard = new PoisonGuard(file, files, drops);
    if (file.size() >= FILE_BYTES) {
      byte[] bytes = new byte[FILE_BYTES];
      file.read(0, bytes, 0, FILE_BYTES);
      guard.judge(new ByteReader(bytes), file.size() > FILE_BYTES);
    }
    guard.setAside.addAll(files.names());
    guard.write(Suspect.NOBODY);
    file.truncate(FILE_BYTES);
    return guard;
  }

  /** Whether each record has to be applied in full before the next is begun. */
  public boolean isCareful() {
    return careful;
  }

  /** Records of this stretch of the log are about to be applied. */
  public void begin(long from, long until) {
    record = new Suspect(from, until, 0);
    write(record);
  }

  /** Whether to apply this record of the log. */
  public boolean admitRecord(byte[] bytes, int offset, int length) throws IOException {
    if (!careful) {
      return true;
    }
    record = suspect(bytes, offset, length);
    return admit(record, false, bytes, offset, length);
  }

  /** Whether to fold a frame that the current record takes from the spool. */
  public boolean admitHint(byte[] bytes, int offset, int length) throws IOException {
    return !careful || admit(suspect(bytes, offset, length), true, bytes, offset, length);
  }

  /** The blame is the current record's again. */
  public void endHint() {
    if (careful) {
      write(record);
    }
  }

  /** Whether to load this checkpoint. {@link #end} follows the loading. */
  public boolean admitCheckpoint(long position) {
    record = new Suspect(position, position + 1, Hashes.mix(position) | 1);
    write(record);
    return record.hash != condemned;
  }

  public void end() {
    record = Suspect.NOBODY;
    write(record);
  }

  /** Comes in place of {@link #end}, and the fault is then thrown on, to end the process. */
  public void failed(Throwable fault) {
    Throwable cause = Throwables.getRootCause(fault);
    if (cause instanceof RuntimeException || cause instanceof VirtualMachineError) {
      try {
        file.write(FILE_BYTES, new byte[] {'\n'}, 0, 1);
      } catch (IOException e) {
        fault.addSuppressed(e);
      }
    }
  }

  /** Whether anything was not admitted since this was last called. */
  public boolean takeSkipped() {
    boolean any = skipped;
    skipped = false;
    return any;
  }

  /** The log has been replayed, and a checkpoint covers whatever was skipped. */
  public void recovered() {
    careful = false;
    lastKiller = Suspect.NOBODY;
    condemned = 0;
    end();
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException ignored) {
      // Nothing in it has to outlast a clean stop.
    }
  }

  private void judge(ByteReader in, boolean died) {
    if (in.getByte() != VERSION) {
      return;
    }
    careful = in.getByte() != 0;
    condemned = in.getLong();
    lastKiller = Suspect.read(in);
    Suspect killer = Suspect.read(in);
    if (!died || killer.until == 0) {
      return;
    }
    careful = true;
    if (lastKiller.includes(killer)) {
      condemned = killer.hash;
      lastKiller = Suspect.NOBODY;
    } else {
      lastKiller = killer;
      LOG.warn(
          "The last run died while it applied the log from position {}. Replaying record by"
              + " record, to set aside one that kills it again",
          killer.from);
    }
  }

  private Suspect suspect(byte[] bytes, int offset, int length) {
    return new Suspect(record.from, record.from + 1, Hashes.of(bytes, offset, length) | 1);
  }

  private boolean admit(Suspect suspect, boolean hint, byte[] bytes, int offset, int length)
      throws IOException {
    String name = SetAsideFiles.name(suspect.hash);
    if (suspect.hash != condemned && !setAside.contains(name)) {
      write(suspect);
      return true;
    }
    String place = files.write(suspect.hash, hint, bytes, offset, length);
    setAside.add(name);
    skipped = true;
    drops.count(DropReason.SET_ASIDE, 1);
    LOG.error(
        "A record killed this aggregator twice, and is left out. 'weir inspect {}' shows what it"
            + " holds. Please report it, and delete the file to end the alert",
        place);
    return false;
  }

  /** Not synced: the machine outlives the deaths that this is about. */
  private void write(Suspect current) {

    note.clear();
    note.putByte(VERSION);
    note.putBoolean(careful);
    note.putLong(condemned);
    lastKiller.write(note);
    current.write(note);
    try {
      file.write(0, note.array(), 0, FILE_BYTES);
    } catch (IOException ignored) {
      // The log reports a failing disk. A death then goes unexplained, and the next is not.
    }
  }
}
