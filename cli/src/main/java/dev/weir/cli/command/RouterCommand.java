package dev.weir.cli.command;

import dev.weir.cli.process.Service;
import dev.weir.cli.tier.Roles;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "router", description = "Runs one router, which forwards to the aggregators.")
final class RouterCommand implements Runnable {
  @Mixin private final ConfigOption config = new ConfigOption();

  @Override
  public void run() {
    Service.serve(Roles.router(), config.source());
  }
}
