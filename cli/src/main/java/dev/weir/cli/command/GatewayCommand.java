package dev.weir.cli.command;

import dev.weir.cli.process.Service;
import dev.weir.cli.tier.Roles;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "gateway",
    description = "Runs the query gateway, between dashboards and the store.")
final class GatewayCommand implements Runnable {
  @Mixin private final ConfigOption config = new ConfigOption();

  @Override
  public void run() {
    Service.serve(Roles.gateway(), config.source());
  }
}
