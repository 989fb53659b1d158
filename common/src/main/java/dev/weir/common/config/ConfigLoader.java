package dev.weir.common.config;

import dev.weir.common.mistake.ConfigProblem;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.Environment;
import dev.weir.common.yaml.Section;
import dev.weir.common.yaml.Value;
import dev.weir.common.yaml.YamlFile;
import dev.weir.common.yaml.YamlText;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Loads a configuration, or throws a {@link ConfigException} that lists every mistake in it. */
public final class ConfigLoader {
  private ConfigLoader() {}

  /** Loads a file, with this process's environment. */
  public static Config load(Path file) {
    return load(file, System.getenv());
  }

  public static Config load(Path file, Map<String, String> environment) {
    return parse(file.toString(), readText(file), environment);
  }

  /** Reads a YAML file's text, or throws a {@link ConfigException} that says why not. */
  public static String readText(Path file) {
    try {
      return YamlText.read(file);
    } catch (InvalidValueException e) {
      throw new ConfigException(
          List.of(new ConfigProblem(file.toString(), 0, "", "the file " + e.fault(), e.fix())));
    }
  }

  /** Loads text, with an empty environment. */
  public static Config parse(String text) {
    return parse("weir.yaml", text, Map.of());
  }

  /** Loads text, which errors will call {@code fileName}. */
  public static Config parse(String fileName, String text, Map<String, String> environment) {
    YamlFile file = new YamlFile(fileName, new Environment(environment)::expand);
    List<Value> documents = file.parse(text);
    if (documents.size() > 1) {
      documents.get(1).report("a second document starts here", "remove the \"---\" line above");
    }
    Config config =
        Section.read(
            documents.isEmpty() ? file.emptyDocument() : documents.get(0),
            section -> Config.read(section, environment));
    if (config == null || !file.problems().isEmpty()) {
      throw new ConfigException(file.problems());
    }
    return config;
  }
}
