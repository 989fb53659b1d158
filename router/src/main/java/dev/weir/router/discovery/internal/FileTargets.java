package dev.weir.router.discovery.internal;

import dev.weir.common.config.ConfigException;
import dev.weir.common.config.FileDiscovery;
import dev.weir.common.config.ScrapeJob.Group;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Follows files of targets. One with a mistake keeps what it last gave; one that goes gives none.
 */
final class FileTargets {
  /** What a file gave, when, and how it looked then. */
  private record Reading(List<Object> looks, long millis, List<Group> groups, String problem) {
    static final Reading NONE = new Reading(List.of(), 0, List.of(), "");
  }

  private final Problems problems;
  private Map<Path, Reading> lastRound = Map.of();
  private Map<Path, Reading> thisRound = new HashMap<>();

  FileTargets(Problems problems) {
    this.problems = problems;
  }

  void addGroups(FileDiscovery entry, long nowMillis, List<Group> groups) {
    for (Path pattern : entry.patterns()) {
      for (Path file : filesOf(pattern)) {
        Reading reading =
            thisRound.computeIfAbsent(
                file, key -> read(file, nowMillis, entry.refreshInterval().toMillis()));
        groups.addAll(reading.groups());
        if (!reading.problem().isEmpty()) {
          problems.add(reading.problem());
        }
      }
    }
  }

  void endRound() {
    lastRound = thisRound;
    thisRound = new HashMap<>();
  }

  private List<Path> filesOf(Path pattern) {
    if (!pattern.toString().contains("*")) {
      return List.of(pattern);
    }
    try (Stream<Path> files = Files.list(pattern.resolveSibling(""))) {
      return files.filter(file -> fits(file, pattern)).sorted().toList();
    } catch (NoSuchFileException e) {
      problems.add(pattern + ": its directory does not exist");
      return List.of();
    } catch (IOException | UncheckedIOException e) {
      problems.add(
          pattern + ": its directory cannot be listed (" + e.getClass().getSimpleName() + ")");
      return lastRound.keySet().stream().filter(file -> fits(file, pattern)).sorted().toList();
    }
  }

  private static boolean fits(Path file, Path pattern) {
    String[] ends = pattern.getFileName().toString().split("\\*", -1);
    String name = file.getFileName().toString();
    return file.resolveSibling("").equals(pattern.resolveSibling(""))
        && name.startsWith(ends[0])
        && name.substring(ends[0].length()).endsWith(ends[1]);
  }

  private Reading read(Path file, long nowMillis, long refreshMillis) {
    Reading last = lastRound.getOrDefault(file, Reading.NONE);
    List<Object> looks = List.of();
    try {
      // Follows links, so a ConfigMap's new version shows as another file.
      BasicFileAttributes found = Files.readAttributes(file, BasicFileAttributes.class);
      looks = Arrays.asList(found.fileKey(), found.size(), found.lastModifiedTime());
      if (looks.equals(last.looks()) && Math.abs(nowMillis - last.millis()) < refreshMillis) {
        return last;
      }
      List<Group> groups =
          FileDiscovery.readTargets(file).stream().map(group -> from(file, group)).toList();
      return new Reading(looks, nowMillis, groups, "");
    } catch (NoSuchFileException e) {
      return new Reading(looks, nowMillis, List.of(), file + " does not exist");
    } catch (IOException e) {
      return new Reading(
          looks,
          nowMillis,
          last.groups(),
          file + " cannot be read (" + e.getClass().getSimpleName() + ")");
    } catch (ConfigException e) {
      return new Reading(looks, nowMillis, last.groups(), e.problems().get(0).message());
    }
  }

  private static Group from(Path file, Group group) {
    Map<String, String> labels = new HashMap<>(group.labels());
    labels.put("__meta_filepath", file.toString());
    return new Group(group.targets(), labels);
  }
}
