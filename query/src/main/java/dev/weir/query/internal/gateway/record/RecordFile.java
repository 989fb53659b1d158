package dev.weir.query.internal.gateway.record;

import dev.weir.cli.usage.report.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a record over restarts. Trouble with the file is logged, and never stops a query. */
public final class RecordFile {
  private static final Logger LOG = LoggerFactory.getLogger(RecordFile.class);

  private final Path file;
  private final QueryRecord record;
  private boolean failing;

  public RecordFile(Path dataDir, QueryRecord record) {
    this.file = in(dataDir);
    this.record = record;
  }

  public static Path in(Path dataDir) {
    return dataDir.resolve("gateway").resolve("queries.json");
  }

  /** A file that cannot be used is set aside, so that the next save does not destroy it. */
  public synchronized void load() {
    if (!Files.exists(file)) {
      return;
    }
    try {
      Recording earlier = Json.read(Files.readAllBytes(file), Recording.class);
      if (earlier.version() != Recording.VERSION
          || !earlier.gatewayQueries().stream().allMatch(RecordFile::isWhole)) {
        throw new IOException("it is damaged, or of a later version");
      }
      record.restore(earlier);
    } catch (IOException | RuntimeException e) {
      Path aside = file.resolveSibling("queries.unreadable");
      boolean moved = file.toFile().renameTo(aside.toFile());
      LOG.warn(
          "The record of queries starts anew, since {} cannot be read ({}).{}",
          file,
          e.getMessage(),
          moved ? " It is kept as " + aside + "." : "");
    }
  }

  public synchronized void save() {
    Path draft = file.resolveSibling(".queries." + ProcessHandle.current().pid());
    try {
      Files.createDirectories(Objects.requireNonNull(file.getParent()));
      Files.write(
          draft,
          Json.write(record.snapshot()),
          StandardOpenOption.CREATE,
          StandardOpenOption.TRUNCATE_EXISTING,
          StandardOpenOption.SYNC);
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
      failing = false;
    } catch (IOException e) {
      if (!failing) {
        LOG.warn(
            "The record of queries will not outlast a restart: cannot write {} ({}). Check data_dir.",
            file,
            e.toString());
      }
      failing = true;
    }
  }

  private static boolean isWhole(Recording.Query query) {
    return Stream.of(
                query.tenant(),
                query.query(),
                query.dashboard(),
                query.panel(),
                query.general(),
                query.metrics(),
                query.labels())
            .allMatch(Objects::nonNull)
        && query.reads().stream().allMatch(Objects::nonNull);
  }
}
