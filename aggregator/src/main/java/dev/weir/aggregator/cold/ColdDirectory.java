package dev.weir.aggregator.cold;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Where the files of idle rows lie within the data directory. */
final class ColdDirectory {
  private static final String MAP = ".map";
  private static final String DAMAGED = ".damaged";
  private static final int MAX_DAMAGED_FILES = 3;

  /** Outside the directory, so that the loss of the whole directory is noticed too. */
  final Path manifest;

  final Path path;

  ColdDirectory(Path dataDir) {
    manifest = dataDir.resolve("idle-rows.manifest");
    path = dataDir.resolve("idle-rows");
  }

  Path mapFile(long number) {
    return path.resolve(String.format(Locale.ROOT, "%010d%s", number, MAP));
  }

  List<Path> mapFiles() throws IOException {
    return endingIn(MAP);
  }

  /** Keeps a file for whoever wants to look at it, within a bound. Returns its new name. */
  Path setAside(Path file) throws IOException {
    Files.createDirectories(path);
    List<Path> older = endingIn(DAMAGED);
    for (int i = 0; i <= older.size() - MAX_DAMAGED_FILES; i++) {
      Files.delete(older.get(i));
    }
    Path kept = path.resolve(file.getFileName() + DAMAGED);
    return Files.move(file, kept, StandardCopyOption.REPLACE_EXISTING);
  }

  private List<Path> endingIn(String suffix) throws IOException {
    if (!Files.isDirectory(path)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(path)) {
      return files.filter(file -> file.toString().endsWith(suffix)).sorted().toList();
    }
  }
}
