package dev.weir.cli.command;

import dev.weir.cli.process.StartupException;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** Listed in the help, but run by {@code bin/weir} from the load tests' own class path. */
abstract class LauncherCommand implements Runnable {
  @Spec
  @SuppressWarnings("NullAway.Init") // set by picocli
  private CommandSpec spec;

  @Override
  public void run() {
    throw new StartupException("this command needs the launcher: run bin/weir " + spec.name());
  }
}
