package dev.weir.cli.command;

import dev.weir.cli.process.Service;
import dev.weir.cli.reload.ConfigSource;
import dev.weir.cli.tier.Roles;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "run", description = "Runs a router and an aggregator in one process.")
final class RunCommand implements Runnable {
  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      description = "The configuration file. Without one, every key has its default.")
  private @Nullable Path file;

  @Override
  public void run() {
    Service.serve(Roles.both(), new ConfigSource(file));
  }
}
