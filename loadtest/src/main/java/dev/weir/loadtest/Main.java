package dev.weir.loadtest;

import dev.weir.loadtest.bench.BenchCommand;
import dev.weir.loadtest.console.BadOption;
import dev.weir.loadtest.console.DurationConverter;
import dev.weir.loadtest.demo.DemoCommand;
import dev.weir.loadtest.fanout.FanoutCommand;
import dev.weir.loadtest.fanout.ScalingCommand;
import dev.weir.loadtest.faults.FaultsCommand;
import dev.weir.loadtest.faults.RecoveryCommand;
import dev.weir.loadtest.flood.FloodCommand;
import dev.weir.loadtest.gateway.GatewayCommand;
import dev.weir.loadtest.process.RunFailure;
import dev.weir.loadtest.process.Workspace;
import dev.weir.loadtest.steady.IdleCommand;
import dev.weir.loadtest.steady.SoakCommand;
import dev.weir.loadtest.throughput.ThroughputCommand;
import java.time.Duration;
import java.util.logging.LogManager;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/** Exits 0 after a run with right totals, 1 after any other run, and 2 for a wrong option. */
@Command(
    name = "weir",
    scope = ScopeType.INHERIT,
    showDefaultValues = true,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100,
    subcommands = {DemoCommand.class, Main.Loadtest.class})
public final class Main {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Command(
      name = "loadtest",
      description = "Measure Weir on this machine, with traffic whose totals are checked.",
      subcommands = {
        ThroughputCommand.class,
        FaultsCommand.class,
        RecoveryCommand.class,
        SoakCommand.class,
        FloodCommand.class,
        IdleCommand.class,
        FanoutCommand.class,
        ScalingCommand.class,
        GatewayCommand.class,
        BenchCommand.class
      })
  static final class Loadtest {}

  private Main() {}

  public static void main(String[] arguments) {
    // The client libraries log each retry; a run reports its own failures.
    LogManager.getLogManager().reset();
    System.exit(commandLine().execute(arguments));
  }

  static CommandLine commandLine() {
    return new CommandLine(new Main())
        .registerConverter(Duration.class, new DurationConverter())
        .setExecutionExceptionHandler(Main::explain);
  }

  private static int explain(Exception failure, CommandLine command, ParseResult parsed)
      throws Exception {
    if (Workspace.interrupted()) {
      return ExitCode.SOFTWARE;
    }
    if (!(failure instanceof RunFailure || failure instanceof BadOption)) {
      throw failure;
    }
    command
        .getErr()
        .println(command.getCommandSpec().qualifiedName() + ": " + failure.getMessage());
    return failure instanceof BadOption ? ExitCode.USAGE : ExitCode.SOFTWARE;
  }
}
