package dev.weir.aggregator.cold;

import dev.weir.common.bytes.MalformedException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Opens the generations that can be trusted.
 *
 * <p>Once a generation has lost rows, all older ones go too. They may hold earlier values of those
 * rows, and counting on from an earlier value would be a spike.
 */
final class GenerationLoader {
  private static final Logger LOG = LoggerFactory.getLogger(GenerationLoader.class);
  private static final String CONSEQUENCE =
      "Each counter that was idle there takes its next point as a baseline.";

  /** Oldest first. */
  final List<MapGeneration> generations = new ArrayList<>();

  boolean lostRows;
  long lastNumber;

  private final ColdDirectory directory;
  private boolean olderAreUnsafe;

  GenerationLoader(ColdDirectory directory) {
    this.directory = directory;
  }

  void run() throws IOException {
    List<Manifest.Entry> entries = readManifest();
    for (int i = entries.size() - 1; i >= 0; i--) {
      lastNumber = Math.max(lastNumber, entries.get(i).number());
      MapGeneration generation = olderAreUnsafe ? null : open(entries.get(i));
      if (generation != null) {
        generations.add(0, generation);
      }
    }
    // Those never synced hold only what recovery will put again.
    for (Path file : directory.mapFiles()) {
      if (generations.stream().noneMatch(generation -> generation.file.equals(file))) {
        Files.delete(file);
      }
    }
  }

  private List<Manifest.Entry> readManifest() throws IOException {
    if (!Files.exists(directory.manifest)) {
      if (!directory.mapFiles().isEmpty()) {
        reportLoss(directory.manifest + " is missing");
        setAllAside();
      }
      return List.of();
    }
    try {
      return Manifest.read(directory.manifest);
    } catch (MalformedException e) {
      setAllAside();
      setAside(directory.manifest, String.valueOf(e.getMessage()));
      return List.of();
    }
  }

  private @Nullable MapGeneration open(Manifest.Entry entry) throws IOException {
    Path file = directory.mapFile(entry.number());
    if (!Files.exists(file)) {
      reportLoss(file + " is missing");
      return null;
    }
    if (!Files.isReadable(file) || !Files.isWritable(file)) {
      throw new AccessDeniedException(file.toString(), null, "permission denied");
    }
    if (Files.size(file) < entry.fileBytes()) {
      setAside(file, "it is cut short");
      return null;
    }
    if (MapFiles.headerChecksum(file) != entry.headerChecksum()) {
      setAside(file, "its header has changed");
      return null;
    }
    MapGeneration generation = null;
    try {
      generation = MapGeneration.recover(entry, file);
      check(generation, entry);
      return generation;
    } catch (IOException | RuntimeException | AssertionError | InternalError e) {
      LOG.debug("Cannot recover {}", file, e);
      if (generation != null) {
        generation.close();
      }
      setAside(file, "it cannot be read as a map");
      return null;
    }
  }

  private void check(MapGeneration generation, Manifest.Entry entry) {
    MapGeneration.Faults faults = generation.takeStock(entry);
    if (faults.missingRows() > 0) {
      generation.acceptLosses();
      reportLoss(
          generation.file + " has lost " + faults.missingRows() + " of " + entry.rows() + " rows");
    } else if (faults.damagedRows() > 0) {
      lostRows = true;
      LOG.warn("{} has {} damaged rows. {}", generation.file, faults.damagedRows(), CONSEQUENCE);
    }
  }

  private void setAllAside() throws IOException {
    for (Path file : directory.mapFiles()) {
      directory.setAside(file);
    }
  }

  private void setAside(Path file, String fault) throws IOException {
    reportLoss(file + " is damaged (" + fault + "), and is kept as " + directory.setAside(file));
  }

  private void reportLoss(String what) {
    lostRows = true;
    olderAreUnsafe = true;
    LOG.error("{}. Older files of idle rows are given up with it. {}", what, CONSEQUENCE);
  }
}
