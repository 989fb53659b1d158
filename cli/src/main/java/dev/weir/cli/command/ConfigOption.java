package dev.weir.cli.command;

import dev.weir.cli.reload.ConfigSource;
import dev.weir.common.config.Config;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** The {@code --config} of a command that cannot do without one. */
final class ConfigOption {
  @Option(
      names = {"-c", "--config"},
      required = true,
      paramLabel = "FILE",
      description = "The configuration file.")
  @SuppressWarnings("NullAway.Init") // set by picocli
  private Path file;

  ConfigSource source() {
    return new ConfigSource(file);
  }

  Config load() {
    return source().load();
  }
}
