package dev.weir.common.config;

import dev.weir.common.mistake.ConfigProblem;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;

/** A file cannot be used. The message has one line for each mistake, and is fit to print as is. */
public final class ConfigException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final transient List<ConfigProblem> problems;

  public ConfigException(List<ConfigProblem> problems) {
    super(problems.stream().map(ConfigProblem::message).collect(Collectors.joining("\n")));
    this.problems = List.copyOf(problems);
  }

  /** For a key that names a file which cannot be used. */
  public static ConfigException ofFile(String configName, String key, IOException fault) {
    String text = String.valueOf(fault.getMessage());
    return new ConfigException(
        List.of(new ConfigProblem(configName, 0, key, text, "check the files that it names")));
  }

  public List<ConfigProblem> problems() {
    return problems;
  }
}
