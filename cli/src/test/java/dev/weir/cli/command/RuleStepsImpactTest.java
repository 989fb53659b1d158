package dev.weir.cli.command;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code weir impact} follows the relabelling that a rule has for itself. */
class RuleStepsImpactTest {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          relabel_configs: [{action: drop, source_labels: [zone], regex: eu}] | 1
          relabel_configs: [{action: labeldrop, regex: code}]                 | 1
          output_relabel_configs: [{target_label: code, replacement: x}]      | 1
          relabel_configs: [{action: labeldrop, regex: zone}]                 | 0
          """)
  void aStepChangesTheQueriesThatNeedWhatItTouches(String steps, int exit) throws IOException {
    Path config =
        Files.writeString(
            directory.resolve("weir.yaml"),
            "rules: [{match: '__name__:hits_total', " + steps + "}]");
    Path queries =
        Files.writeString(
            directory.resolve("alerts.yaml"),
            "groups: [{name: g, rules: [{record: r, expr: 'sum by (code) (rate(hits_total[10m]))'}]}]");
    StringWriter out = new StringWriter();

    int code =
        WeirCommand.commandLine()
            .setOut(new PrintWriter(out, true))
            .execute("impact", "--config", config.toString(), queries.toString());

    assertThat(code).as("%s", out).isEqualTo(exit);
  }
}
