package dev.weir.common.config;

import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import dev.weir.common.yaml.Value;
import dev.weir.common.yaml.YamlFile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One entry of a job's {@code file_sd_configs}.
 *
 * @param patterns the last part of each may have a {@code *}
 */
public record FileDiscovery(List<Path> patterns, Duration refreshInterval) {
  /**
   * Reads one file of targets, which has the form of {@code static_configs}. An address is judged
   * only later, since relabelling may change it.
   *
   * @throws ConfigException if the file cannot be read, or has a mistake
   */
  public static List<ScrapeJob.Group> readTargets(Path path) {
    String text = ConfigLoader.readText(path);
    boolean json = path.toString().matches("(?is).*\\.json");
    YamlFile file = new YamlFile(path.toString(), written -> written);
    List<Value> documents = file.parse(json ? asYaml(text) : text);
    if (json && text.isBlank()) {
      file.emptyDocument().report("the file is empty", "write [] for no targets");
    }
    List<ScrapeJob.Group> groups = new ArrayList<>();
    for (Value document : documents) {
      List<ScrapeJob.Group> read =
          Containers.list(Containers.section(FileDiscovery::readGroup)).read(document);
      groups.addAll(Objects.requireNonNullElse(read, List.of()));
    }
    if (!file.problems().isEmpty()) {
      throw new ConfigException(file.problems());
    }
    return groups;
  }

  static @Nullable FileDiscovery read(Section section) {
    List<Path> patterns =
        section.required(
            "files",
            Containers.list(Scalars.PATH.map(FileDiscovery::checkPattern)),
            "JSON or YAML files of targets. A file's name may have a *.");
    Duration refresh =
        section.get(
            "refresh_interval",
            ScrapeOptions.INTERVAL,
            "5m",
            "How often to read a file that seems unchanged.");
    return patterns == null ? null : new FileDiscovery(patterns, refresh);
  }

  /** JSON is YAML, but for tabs and an escaped slash. */
  private static String asYaml(String json) {
    return json.replace('\t', ' ').replaceAll("(\\\\\\\\)|\\\\(/)", "$1$2");
  }

  /** Generators write a group that has no targets just now with null, or without the key. */
  private static ScrapeJob.Group readGroup(Section group) {
    return new ScrapeJob.Group(
        group.list("targets", Scalars.NON_EMPTY_TEXT, "Each host:port."),
        ScrapeJob.readLabels(group));
  }

  private static Path checkPattern(Path pattern) {
    if (!pattern.toString().matches("[^*]*(\\*[^*/]*)?\\.(json|yml|yaml|JSON|YML|YAML)")) {
      throw new InvalidValueException(
          "is not a pattern for files of targets",
          "end it in .json, .yml or .yaml, with one * at most, after the last /");
    }
    return pattern;
  }
}
