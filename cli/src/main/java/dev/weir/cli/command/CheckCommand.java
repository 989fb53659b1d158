package dev.weir.cli.command;

import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(name = "check", description = "Lists every mistake in a configuration file.")
@SuppressWarnings("NullAway.Init") // set by picocli
final class CheckCommand implements Runnable {
  @Mixin private ConfigOption config;
  @Spec private CommandSpec spec;

  @Override
  public void run() {
    int rules = config.load().rules().size();
    spec.commandLine()
        .getOut()
        .printf(
            "%s is valid: %d %s.%n", config.source().name(), rules, rules == 1 ? "rule" : "rules");
  }
}
