package dev.weir.cli.command;

import dev.weir.cli.internal.examples.Example;
import dev.weir.cli.internal.examples.ExampleFile;
import dev.weir.cli.internal.examples.ExampleRunner;
import dev.weir.cli.top.Terminal;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "test",
    description = "Checks that a configuration writes what examples say it should.",
    footer = {
      "",
      "An example:",
      "  config weir.yaml",
      "  test   Pods are added up",
      "  send   gauge  depth{pod=\"a\"}  4",
      "  send   gauge  depth{pod=\"b\"}  9",
      "  write  depth{}  13"
    })
@SuppressWarnings("NullAway.Init") // set by picocli
final class TestCommand implements Callable<Integer> {
  private static final int FAILED = 1;

  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      description = "The configuration for examples that give none.")
  private @Nullable Path configFile;

  @Parameters(arity = "1..*", paramLabel = "FILE", description = "Files of examples.")
  private List<Path> files;

  @Spec private CommandSpec spec;

  @Override
  public Integer call() {
    Config config = configFile == null ? null : ConfigLoader.load(configFile);
    List<Example> examples = new ArrayList<>();
    try {
      files.forEach(
          file -> examples.addAll(ExampleFile.parse(file, ConfigLoader.readText(file), config)));
    } catch (IllegalArgumentException mistake) {
      spec.commandLine().getErr().println(Terminal.safe(String.valueOf(mistake.getMessage())));
      return ExitCode.USAGE;
    }
    PrintWriter out = spec.commandLine().getOut();
    int failed = 0;
    for (Example example : examples) {
      List<String> differences = ExampleRunner.differences(example);
      if (!differences.isEmpty()) {
        failed++;
        out.println(Terminal.safe("FAILED " + example.place()));
        differences.forEach(line -> out.println("  " + Terminal.safe(line)));
      }
    }
    out.println((examples.size() - failed) + " passed, " + failed + " failed.");
    return failed == 0 ? ExitCode.OK : FAILED;
  }
}
