package dev.weir.cli.command;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.disk.FileDisk;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandLineTest {
  @TempDir Path folder;
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @Test
  void checkPassesAGoodFile() throws IOException {
    Path file = write("rules: [{name: noise, match: '__name__:debug_*', action: drop}]");

    assertThat(weir("check", "--config", file.toString())).isZero();
    assertThat(out.toString()).isEqualToIgnoringNewLines(file + " is valid: 1 rule.");
  }

  @Test
  void checkNamesTheRulesThatHaveEnded() throws IOException {
    Path file =
        write(
            """
            rules:
              - {name: over, action: raw, until: 2020-01-01T00:00:00Z}
              - {name: running, action: pass, until: 2999-01-01T00:00:00Z}
            """);

    assertThat(weir("check", "--config", file.toString())).isZero();
    assertThat(out.toString().lines().skip(1))
        .containsExactly("The rule \"over\" ended at 2020-01-01T00:00:00Z.");
  }

  @Test
  void checkListsEveryMistakeAndNothingElse() throws IOException {
    Path file = write("intervall: 10s\nstale_after: soon\n");

    assertThat(weir("check", "--config", file.toString())).isEqualTo(2);
    assertThat(err.toString().lines())
        .satisfiesExactly(
            line -> assertThat(line).startsWith(file + ":1: intervall: ").contains("Fix: "),
            line -> assertThat(line).startsWith(file + ":2: stale_after: ").contains("Fix: "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          chek                            | Did you mean: weir check
          check                           | Missing required option: '--config=FILE'
          check --config absent.yaml      | absent.yaml: the file does not exist
          router --confg a.yaml           | --config
          import vmagnet a.yaml           | did you mean "vmagent"?
          import chronoctl absent.yaml    | absent.yaml: the file does not exist
          inspect absent.record           | absent.record: there is no such file
          restored absent                 | absent is no aggregator's data_dir
          aggregator -c a.yaml --index -1 | --index must be from 0 to
          aggregator -c a.yaml --index x  | 'x' is not an int
          """)
  void mistakeOnTheCommandLineGetsAPlainMessage(String line, String message) {
    assertThat(weir(line.split(" "))).isEqualTo(2);
    assertThat(err.toString()).contains(message).doesNotContain("Exception");
  }

  @Test
  void importPrintsAFileThatCheckAccepts() throws IOException {
    Path peers = write("- {interval: 1m, outputs: [max, unique_samples]}");

    assertThat(weir("import", "vmagent", peers.toString())).isZero();
    assertThat(out.toString()).contains("{{ .MetricName }}:1m_max");
    assertThat(err.toString()).contains("not carried over: the output unique_samples");
    assertThat(weir("check", "--config", write(out.toString()).toString())).isZero();
  }

  @Test
  void restoredMarksOnlyAFolderThatIsNotInUse() throws IOException {
    try (FileDisk running = FileDisk.open(folder)) {
      running.directory("log");
      assertThat(weir("restored", folder.toString())).isEqualTo(1);
    }
    assertThat(err.toString()).contains("stop it");
    assertThat(folder.resolve("restored")).doesNotExist();

    assertThat(weir("restored", folder.toString())).isZero();
    assertThat(folder.resolve("restored")).exists();
  }

  @Test
  void inspectRefusesAnotherKindOfFile() throws IOException {
    assertThat(weir("inspect", write("interval: 10s").toString())).isEqualTo(2);
    assertThat(err.toString()).contains("no record that was set aside").doesNotContain("Exception");
  }

  @Test
  void noCommandShowsTheCommands() {
    assertThat(weir()).isEqualTo(2);
    assertThat(err.toString()).contains("demo", "run", "router", "aggregator", "check");
  }

  @Test
  void helpNeedsNoConfig() {
    assertThat(weir("aggregator", "--help")).isZero();
    assertThat(out.toString()).contains("--index=N");
  }

  @ParameterizedTest
  @CsvSource({"weir-aggregator-12, 12", "weir-0.weir.svc-1, 0", "laptop, -1", "7, -1", "a-, -1"})
  void ordinalIsTheEndOfThePodsName(String hostname, int ordinal) {
    assertThat(AggregatorCommand.ordinal(hostname).orElse(-1)).isEqualTo(ordinal);
  }

  private Path write(String text) throws IOException {
    return Files.writeString(folder.resolve("weir.yaml"), text);
  }

  private int weir(String... args) {
    return WeirCommand.commandLine()
        .setOut(new PrintWriter(out))
        .setErr(new PrintWriter(err))
        .execute(args);
  }
}
