package dev.weir.loadtest.console;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import dev.weir.loadtest.process.Launcher;
import dev.weir.loadtest.process.RunFailure;
import dev.weir.loadtest.process.Workspace;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Help.Visibility;
import picocli.CommandLine.Option;

/** The options of every run on real processes: where it runs, and how it reports. */
public final class RunOptions {
  private static final int JSON_VERSION = 1;

  @Option(names = "--json", description = "Print the result as JSON.")
  boolean json;

  @Option(
      names = "--work-dir",
      paramLabel = "DIR",
      showDefaultValue = Visibility.NEVER,
      description = "Where data and logs go, by default the temporary directory. Use a real disk.")
  Path workDir = Path.of(System.getProperty("java.io.tmpdir"));

  @Option(names = "--keep", description = "Keep the data and logs.")
  boolean keep;

  @Option(
      names = "--java-opts",
      paramLabel = "OPTIONS",
      description = "WEIR_JAVA_OPTS for the processes under test alone.")
  @Nullable String javaOptions;

  record Envelope(int version, int cores, Object result) {}

  /** Refuses an option's value. */
  public static void require(boolean valid, String otherwise) {
    if (!valid) {
      throw new BadOption(otherwise);
    }
  }

  public Workspace workspace() {
    return Workspace.under(workDir, keep);
  }

  public Launcher launcher() {
    Launcher launcher = Launcher.current();
    return javaOptions == null ? launcher : launcher.withJavaOptions(javaOptions);
  }

  /** With these options before any that the user gave. */
  public Launcher launcher(String ownOptions) {
    return Launcher.current()
        .withJavaOptions(javaOptions == null ? ownOptions : ownOptions + " " + javaOptions);
  }

  /** Prints the record as JSON or the text for people, whichever was asked for. */
  public void report(Object result, String text) {
    if (!json) {
      System.out.print("\n" + text);
      return;
    }
    var envelope = new Envelope(JSON_VERSION, Runtime.getRuntime().availableProcessors(), result);
    try {
      System.out.println(
          new ObjectMapper()
              .setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
              .writerWithDefaultPrettyPrinter()
              .writeValueAsString(envelope));
    } catch (JsonProcessingException e) {
      throw new RunFailure("cannot write the result", e);
    }
  }
}
