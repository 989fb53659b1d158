package dev.weir.cli.command;

import dev.weir.cli.process.StartupException;
import dev.weir.cli.process.Version;
import dev.weir.common.config.ConfigException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The root of the command line. */
@Command(
    name = "weir",
    description = "Rolls metrics up on their way to a Prometheus-compatible store.",
    mixinStandardHelpOptions = true,
    versionProvider = WeirCommand.VersionLine.class,
    scope = ScopeType.INHERIT,
    subcommands = {
      DemoCommand.class,
      RunCommand.class,
      RouterCommand.class,
      AggregatorCommand.class,
      GatewayCommand.class,
      CheckCommand.class,
      ExplainCommand.class,
      TopCommand.class,
      ImpactCommand.class,
      AdviseCommand.class,
      TestCommand.class,
      ImportCommand.class,
      GenerateCommand.class,
      SchemaCommand.class,
      RestoredCommand.class,
      InspectCommand.class,
      LoadtestCommand.class,
    })
public final class WeirCommand {
  private WeirCommand() {}

  public static CommandLine commandLine() {
    return new CommandLine(new WeirCommand())
        .setExpandAtFiles(false)
        .setParameterExceptionHandler(WeirCommand::reportUsage)
        .setExecutionExceptionHandler(WeirCommand::reportFailure);
  }

  private static int reportUsage(ParameterException mistake, String[] args) {
    CommandLine command = mistake.getCommandLine();
    if (args.length == 0) {
      command.usage(command.getErr());
      return ExitCode.USAGE;
    }
    command.getErr().println("weir: " + mistake.getMessage());
    UnmatchedArgumentException.printSuggestions(mistake, command.getErr());
    command.getErr().println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
    return ExitCode.USAGE;
  }

  /** Only a fault in Weir itself gets a stack trace. */
  private static int reportFailure(Exception failure, CommandLine command, ParseResult parsed)
      throws Exception {
    if (failure instanceof ConfigException) {
      command.getErr().println(failure.getMessage());
      return ExitCode.USAGE;
    }
    if (failure instanceof StartupException) {
      command.getErr().println("weir: " + failure.getMessage());
      return ExitCode.SOFTWARE;
    }
    throw failure;
  }

  static final class VersionLine implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"weir " + Version.current()};
    }
  }
}
