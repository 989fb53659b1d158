package dev.weir.cli.kubernetes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import com.google.common.primitives.Ints;
import dev.weir.common.config.KubernetesConfig.StatefulSet;
import dev.weir.common.ring.Ring;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The size of the last ring, kept on disk for a start while the API server is away. */
final class SavedRingSize {
  private static final Logger LOG = LoggerFactory.getLogger(SavedRingSize.class);

  private final Path folder;
  private final Path file;
  private final String subject;

  SavedRingSize(Path folder, StatefulSet set) {
    this.folder = folder;
    this.file = folder.resolve("ring.v1");
    this.subject = set.namespace() + "/" + set.name() + " ";
  }

  /** Empty when there is no note, or it is damaged or about another StatefulSet. */
  Optional<Integer> read() {
    try {
      return Optional.of(Files.readString(file))
          .filter(text -> text.startsWith(subject) && text.endsWith("\n"))
          .map(text -> Ints.tryParse(text.substring(subject.length()).strip()))
          .filter(size -> size > 0 && size <= Ring.MAX_SIZE);
    } catch (IOException none) {
      return Optional.empty();
    }
  }

  /** A failure is only logged: the ring itself is right, and a router may have no disk. */
  void write(int size) {
    Path next = folder.resolve("ring.v1.tmp");
    try {
      Files.createDirectories(folder);
      byte[] text = (subject + size + "\n").getBytes(UTF_8);
      Files.write(next, text, CREATE, TRUNCATE_EXISTING, WRITE, SYNC);
      Files.move(next, file, ATOMIC_MOVE);
    } catch (IOException e) {
      LOG.warn(
          "Cannot note the ring in {}, so a restart will need the API server: {}",
          file,
          e.toString());
    }
  }
}
