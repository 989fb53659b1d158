package dev.weir.cli.tier;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.weir.aggregator.disk.Disk;
import dev.weir.aggregator.disk.DiskFile;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.cluster.Endpoint;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Reply;
import dev.weir.common.hash.Hashes;
import dev.weir.common.time.AgentThread;
import dev.weir.common.types.internal.TypeKeeper;
import dev.weir.common.types.internal.TypeTable;
import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Answers routers about the types of metrics, and lets other messages by. It keeps the types in a
 * file, so that they outlast a stop of every process: a version, a hash of the rest, the entries.
 */
final class KeptTypes implements Endpoint, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(KeptTypes.class);
  private static final String FILE = "types";
  private static final String DRAFT = "types.new";
  private static final int VERSION = 1;
  private static final int HEADER_BYTES = 1 + Long.BYTES;
  private static final long SAVE_EVERY_MILLIS = 2_000;
  private static final int MAX_WAITING_BYTES = 4 << 20;
  // Added to each message, so that their number is bounded as well.
  private static final int MESSAGE_BYTES = 1 << 10;

  private final TypeTable table = new TypeTable();
  private final TypeKeeper keeper = new TypeKeeper(table);
  private final Semaphore room = new Semaphore(MAX_WAITING_BYTES);
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(
          new ThreadFactoryBuilder().setNameFormat("weir-types").setDaemon(true).build());
  private final AgentThread saving =
      new AgentThread("weir-types-file", this::save, SAVE_EVERY_MILLIS);
  private final Disk dataDir;
  private final Endpoint others;
  private long savedChanges;
  private boolean saveFailed;

  private KeptTypes(Disk dataDir, Endpoint others) {
    this.dataDir = dataDir;
    this.others = others;
  }

  static KeptTypes start(Disk dataDir, Endpoint others) {
    KeptTypes kept = new KeptTypes(dataDir, others);
    try {
      kept.load();
    } catch (IOException | MalformedException e) {
      LOG.warn(
          "Cannot read {}: {}. The types of metrics will be learned again",
          dataDir.describe(FILE),
          e.getMessage());
    }
    kept.saving.start();
    return kept;
  }

  @Override
  public void handle(byte[] message, int offset, int length, Reply reply) {
    ByteReader in = new ByteReader(message, offset, length);
    if (!isAboutTypes(in)) {
      others.handle(message, offset, length, reply);
    } else if (!room.tryAcquire(MESSAGE_BYTES + in.remaining())) {
      reply.failed("it is behind with types");
    } else {
      byte[] rest = Arrays.copyOfRange(message, in.position(), offset + length);
      try {
        thread.execute(() -> answer(rest, reply));
      } catch (RejectedExecutionException e) {
        reply.failed("it is shutting down");
      }
    }
  }

  @Override
  public void close() {
    thread.shutdown();
    saving.close();
    save();
  }

  private void answer(byte[] message, Reply reply) {
    try {
      reply.succeeded(keeper.answer(new ByteReader(message)));
    } catch (MalformedException e) {
      reply.failed("unreadable message: " + e.getMessage());
    } finally {
      room.release(MESSAGE_BYTES + message.length);
    }
  }

  private static boolean isAboutTypes(ByteReader in) {
    try {
      return MessageKind.read(in) == MessageKind.TYPES;
    } catch (MalformedException refusedByTheNode) {
      return false;
    }
  }

  private void load() throws IOException {
    if (!dataDir.list().contains(FILE)) {
      return;
    }
    byte[] bytes;
    try (DiskFile file = dataDir.open(FILE)) {
      bytes = new byte[(int) Math.min(file.size(), Runtime.getRuntime().maxMemory() / 16)];
      file.read(0, bytes, 0, bytes.length);
    }
    ByteReader in = new ByteReader(bytes);
    if (in.getByte() != VERSION
        || in.getLong() != Hashes.of(bytes, HEADER_BYTES, bytes.length - HEADER_BYTES)) {
      throw new MalformedException("it is damaged, or of a later version");
    }
    table.merge(in, 0);
    savedChanges = table.changes();
  }

  private int save() {
    if (savedChanges == table.changes()) {
      return 0;
    }
    ByteWriter entries = new ByteWriter();
    long changes = table.writeChanges(0, Integer.MAX_VALUE, entries);
    ByteWriter header = new ByteWriter();
    header.putByte(VERSION);
    header.putLong(Hashes.of(entries.array(), 0, entries.size()));
    try {
      try (DiskFile file = dataDir.open(DRAFT)) {
        file.truncate(0);
        file.write(0, header.array(), 0, HEADER_BYTES);
        file.write(HEADER_BYTES, entries.array(), 0, entries.size());
        file.sync();
      }
      dataDir.rename(DRAFT, FILE);
      savedChanges = changes;
      saveFailed = false;
    } catch (IOException e) {
      if (!saveFailed) {
        LOG.warn("Cannot write {}: {}", dataDir.describe(FILE), e.getMessage());
      }
      saveFailed = true;
    }
    return 0;
  }
}
