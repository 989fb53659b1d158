package dev.weir.aggregator.cold;

import dev.weir.common.bytes.Bytes;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import net.openhft.chronicle.core.Jvm;
import net.openhft.chronicle.core.onoes.NullExceptionHandler;
import net.openhft.chronicle.core.onoes.Slf4jExceptionHandler;
import net.openhft.chronicle.map.ChronicleMap;
import net.openhft.chronicle.map.ChronicleMapBuilder;

/** Makes and opens Chronicle Map files. Loading this class is what loads the library. */
final class MapFiles {
  static final int SEGMENT_BYTES = 4 << 20;
  static final int ROWS_PER_SEGMENT = 1 << 16;
  static final int CHUNK_BYTES = 16;

  private static final int HEADER_LENGTH_AT = 8;
  private static final int HEADER_TEXT_AT = 12;
  private static final int MAX_HEADER_BYTES = 16 << 10;

  static {
    System.setProperty("chronicle.analytics.disable", "true");
    System.setProperty("chronicle.announcer.disable", "true");
    // It warns of every recovery, which is routine here. Losses are reported by the store.
    Jvm.setExceptionHandlers(
        Slf4jExceptionHandler.ERROR,
        Slf4jExceptionHandler.DEBUG,
        NullExceptionHandler.NOTHING,
        NullExceptionHandler.NOTHING);
  }

  private MapFiles() {}

  static ChronicleMap<byte[], ByteBuffer> create(Path file, int segments) throws IOException {
    try {
      return builder(segments).createPersistedTo(file.toFile());
    } catch (IOException | RuntimeException | InternalError e) {
      Files.deleteIfExists(file);
      throw new IOException("cannot create " + file + ": " + e.getMessage(), e);
    }
  }

  /**
   * Always checks the whole file, since the library trusts its pointers and locks, and a bad one
   * would crash or hang the process.
   */
  static ChronicleMap<byte[], ByteBuffer> recover(Path file, int segments) throws IOException {
    return builder(segments).recoverPersistedTo(file.toFile(), false, mended -> {});
  }

  /** The library waits a whole minute for a damaged header to be finished, so check it first. */
  static int headerChecksum(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] start = in.readNBytes(MAX_HEADER_BYTES);
      long length = HEADER_TEXT_AT + Integer.toUnsignedLong(Bytes.getInt(start, HEADER_LENGTH_AT));
      return Manifest.checksum(start, (int) Math.min(length, start.length));
    }
  }

  // Laid out in chunks and not by an average size, since rows run from bytes to kilobytes.
  private static ChronicleMapBuilder<byte[], ByteBuffer> builder(int segments) {
    return ChronicleMapBuilder.of(byte[].class, ByteBuffer.class)
        .constantKeySizeBySample(new byte[Long.BYTES])
        .entries((long) segments * ROWS_PER_SEGMENT)
        .actualSegments(segments)
        .entriesPerSegment(ROWS_PER_SEGMENT)
        .actualChunkSize(CHUNK_BYTES)
        .actualChunksPerSegmentTier(SEGMENT_BYTES / CHUNK_BYTES)
        .checksumEntries(false)
        .putReturnsNull(true)
        // Blocks are taken at once: a page without one is a SIGBUS when the disk fills later.
        .sparseFile(false)
        // Its shutdown hook would close the map under a drain.
        .skipCloseOnExitHook(true);
  }
}
