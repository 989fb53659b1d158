package dev.weir.aggregator.state;

import dev.weir.aggregator.log.RecordLog;
import dev.weir.aggregator.log.RecordReader;
import dev.weir.aggregator.poison.internal.PoisonGuard;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.Frame;
import dev.weir.common.ring.SlotSet;
import java.io.Closeable;
import java.io.IOException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Frames that cannot be counted here and now: hints for other owners, and samples whose slots have
 * not arrived. They are copied out of the log so that they do not keep all of it on disk.
 *
 * <p>The files need to be durable only at a checkpoint. Recovery cuts them back to it, and replay
 * writes the same frames at the same positions.
 */
public final class Spool implements Closeable {
  private static final int READ_AHEAD_BYTES = 64 << 10;

  private final RecordLog files;
  private final RecordReader reader;
  private final Drops drops;
  private final @Nullable PoisonGuard guard;
  private final SpoolIndex index = new SpoolIndex();
  private final Frame frame = new Frame();
  private long end;

  public Spool(RecordLog files, Drops drops) {
    this(files, drops, null);
  }

  public Spool(RecordLog files, Drops drops, @Nullable PoisonGuard guard) {
    this.guard = guard;
    this.files = files;
    this.reader = files.reader(0, READ_AHEAD_BYTES);
    this.drops = drops;
  }

  public SpoolIndex index() {
    return index;
  }

  /** The position of the oldest frame that is still needed. */
  public long start() {
    return Math.min(end, index.oldestPosition());
  }

  /** The position of the next frame. */
  public long end() {
    return end;
  }

  public long bytes() {
    return end - start();
  }

  /** Null, and reported, if the frame is damaged. It holds until the next call. */
  public @Nullable Frame frameOf(SpoolIndex.Entry entry) throws IOException {
    reader.seek(entry.position());
    if (reader.next(Math.min(end, files.end())) && reader.position() == entry.position()) {
      frame.read(new ByteReader(reader.bytes(), reader.offset(), reader.length()));
      return frame;
    }
    countLost(DropReason.DAMAGED_FILE, "a frame in the spool, at " + entry.position());
    return null;
  }

  /** A frame counts as one drop, since nobody has read its samples. */
  public void countLost(DropReason reason, String example) {
    if (drops.count(reason, 1)) {
      drops.example(reason, example);
    }
  }

  public void sync() throws IOException {
    align();
    files.sync();
  }

  /** What the files hold beyond {@link #bytes}, and two checkpoints would free. */
  public long spentBytes() {
    return Math.max(0, start() - files.start());
  }

  /** Lets the newest file be deleted with the rest, if no frame in it is needed. */
  public void endFileIfSpent() throws IOException {
    if (bytes() == 0) {
      align();
      files.rollNow();
    }
  }

  public void deleteBefore(long position) throws IOException {
    reader.close();
    files.deleteBefore(position);
  }

  @Override
  public void close() {
    reader.close();
    files.close();
  }

  /** Hands an entry's frame to the engine, unless it is damaged or has been set aside. */
  void fold(SpoolIndex.Entry entry, Consumer<Frame> folder) throws IOException {
    Frame parked = frameOf(entry);
    if (parked == null) {
      return;
    }
    if (guard == null) {
      folder.accept(parked);
    } else if (guard.admitHint(parked.bytes(), parked.start(), parked.end() - parked.start())) {
      folder.accept(parked);
      guard.endHint();
    }
  }

  void add(Frame parked, SlotSet slots) throws IOException {
    align();
    long position = files.append(parked.bytes(), parked.start(), parked.end() - parked.start());
    end = files.end();
    index.add(new SpoolIndex.Entry(position, parked.sentMillis(), slots));
  }

  void write(ByteWriter out) {
    out.putLong(end);
    index.write(out);
  }

  void read(ByteReader in) {
    end = in.getLong();
    index.read(in);
  }

  /** After a restart the files may end later than the state does, or, if damaged, earlier. */
  private void align() throws IOException {
    files.truncate(end);
    files.skipTo(end);
  }
}
