package dev.weir.loadtest.bench;

import dev.weir.loadtest.console.BadOption;
import dev.weir.loadtest.process.RunFailure;
import java.util.ArrayList;
import java.util.List;
import org.openjdk.jmh.runner.NoBenchmarksException;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Visibility;
import picocli.CommandLine.Parameters;

/** Hands over to JMH. */
@Command(
    name = "bench",
    description = "Nanoseconds a sample in the router, engine and client, by JMH.")
public final class BenchCommand implements Runnable {
  @Parameters(
      paramLabel = "JMH",
      showDefaultValue = Visibility.NEVER,
      description = "JMH's arguments, after --. For example: -- Router -p rules=1,1000 -prof gc")
  List<String> arguments = new ArrayList<>();

  @Override
  public void run() {
    try {
      var given = new CommandLineOptions(arguments.toArray(String[]::new));
      new Runner(new OptionsBuilder().parent(given).shouldFailOnError(true).build()).run();
    } catch (CommandLineOptionException e) {
      throw new BadOption("JMH does not take these arguments: " + e.getMessage());
    } catch (NoBenchmarksException e) {
      throw new BadOption("no benchmark matches; there are Router, Engine and Client");
    } catch (RunnerException e) {
      throw new RunFailure("a benchmark failed", e);
    }
  }
}
