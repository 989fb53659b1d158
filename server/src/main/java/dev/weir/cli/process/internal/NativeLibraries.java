package dev.weir.cli.process.internal;

import dev.weir.cli.process.StartupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.xerial.snappy.Snappy;
import org.xerial.snappy.SnappyError;

/**
 * Finds a folder in which snappy, zstd, epoll and JNA can unpack their libraries and load them. The
 * temporary folder may be missing, read-only, full or mounted noexec.
 */
public final class NativeLibraries {
  private static final Logger LOG = LoggerFactory.getLogger(NativeLibraries.class);

  private static final String SNAPPY_FOLDER = "org.xerial.snappy.tempdir";
  // These three delete what they have unpacked.
  private static final List<String> OTHER_FOLDERS =
      List.of("ZstdTempFolder", "io.netty.native.workdir", "jna.tmpdir");
  private static final long NEEDED_BYTES = 4 << 20;
  private static final String FIX =
      "Fix: name a folder that is not mounted noexec, with WEIR_JAVA_OPTS=-Djava.io.tmpdir=FOLDER.";

  private NativeLibraries() {}

  /** Comes before any use of the libraries. Some inputs need none, so a failure is only logged. */
  public static void prepare(Path dataDir) {
    Path temporary = Path.of(System.getProperty("java.io.tmpdir"));
    List<Path> folders = List.of(temporary, dataDir, Path.of("/var/tmp"), Path.of("/dev/shm"));
    Path folder =
        folders.stream()
            .filter(each -> canRunFrom(each, each.equals(dataDir)))
            .findFirst()
            .orElse(null);
    if (folder == null) {
      LOG.warn(
          "Snappy and zstd will not work: none of {} can be written and run from. {}",
          folders,
          FIX);
      return;
    }
    if (!folder.equals(temporary)) {
      LOG.info("Native libraries cannot be run from {}, and are unpacked in {}", temporary, folder);
    }
    OTHER_FOLDERS.forEach(key -> System.getProperties().putIfAbsent(key, folder.toString()));
    try {
      loadSnappy(folder);
    } catch (IOException | LinkageError | SnappyError e) {
      LOG.warn("Snappy will not work: {}. {}", e, FIX);
    }
  }

  /** For a process that is of no use without it, and must not report itself ready. */
  public static void requireSnappy() {
    try {
      Snappy.maxCompressedLength(0);
    } catch (LinkageError | SnappyError e) {
      throw new StartupException("remote_write: cannot load snappy's native library. " + FIX);
    }
  }

  /** Snappy deletes its file only at a clean exit, so each kill would leave one behind. */
  private static void loadSnappy(Path folder) throws IOException {
    Path own = Files.createTempDirectory(folder, "weir-snappy");
    try {
      System.getProperties().putIfAbsent(SNAPPY_FOLDER, own.toString());
      Snappy.maxCompressedLength(0);
    } finally {
      try (Stream<Path> files = Files.list(own)) {
        // Windows keeps a library that is loaded.
        Stream.concat(files, Stream.of(own)).forEach(file -> file.toFile().delete());
      }
    }
  }

  private static boolean canRunFrom(Path folder, boolean create) {
    try {
      Path probe =
          Files.createTempFile(create ? Files.createDirectories(folder) : folder, "weir", null);
      try {
        return probe.toFile().setExecutable(true)
            && Files.isExecutable(probe)
            && probe.toFile().getUsableSpace() >= NEEDED_BYTES;
      } finally {
        Files.delete(probe);
      }
    } catch (IOException unusable) {
      return false;
    }
  }
}
