package dev.weir.cli.command;

import dev.weir.client.generate.Generator;
import dev.weir.client.generate.SpecException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "generate", description = "Writes a typed Java client for the metrics in a spec.")
@SuppressWarnings("NullAway.Init") // set by picocli
final class GenerateCommand implements Callable<Integer> {
  @Option(names = "--spec", required = true, paramLabel = "FILE", description = "The JSON spec.")
  private Path file;

  @Option(
      names = "--package",
      required = true,
      paramLabel = "NAME",
      description = "The classes' package.")
  private String packageName;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "DIR",
      description = "The source root, under which the package's folder is made.")
  private Path out;

  @Spec private CommandSpec spec;

  @Override
  public Integer call() {
    try {
      Generator.generate(file, packageName, out);
      return ExitCode.OK;
    } catch (SpecException e) {
      spec.commandLine().getErr().println(e.getMessage());
      return ExitCode.USAGE;
    } catch (IOException e) {
      spec.commandLine().getErr().println("weir: cannot write under " + out + ": " + e);
      return ExitCode.SOFTWARE;
    }
  }
}
