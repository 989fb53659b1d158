package dev.weir.cli.command;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.rules.Rule;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ImportCommandTest {
  private static final String EXACT = "- {name: e, match: a, interval: 1m, outputs: [max]}";
  private static final String INEXACT =
      "- {name: e, match: b, interval: 1m, outputs: [max], odd: 1}";

  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();
  @TempDir Path directory;

  @Test
  void strictFailsOnlyWhereSomethingDiffers() throws IOException {
    assertThat(weir("import", "--strict", "vmagent", file("a", EXACT))).isZero();
    assertThat(weir("import", "vmagent", file("b", INEXACT))).isZero();
    assertThat(weir("import", "vmagent", file("b", INEXACT), "--strict")).isEqualTo(1);
  }

  @Test
  void filesOfSeveralProductsGiveOneConfiguration() throws IOException {
    String regex = file("c", "mappings: [{match: 'x.*', match_type: regex, name: any}]");
    String glob = file("d", "mappings: [{match: 'x.*', name: own, observer_type: histogram}]");

    assertThat(
            weir(
                "import",
                "vmagent",
                file("a", EXACT),
                file("b", INEXACT),
                "statsd-exporter",
                regex,
                glob))
        .isZero();

    Config config = ConfigLoader.parse(out.toString());
    assertThat(config.rules())
        .extracting(Rule::name)
        .containsOnlyOnce("e-max", "e-max-2", "timer-sum", "timer-histogram");
    assertThat(config.statsd().mappings())
        .extracting(mapping -> mapping.name())
        .containsExactly("own", "any");
    assertThat(err.toString())
        .contains(directory.resolve("b") + ":1: [0].odd")
        .doesNotContain("same series");
  }

  @Test
  void aMistakeInAnyFileIsNamedAndNothingIsPrinted() throws IOException {
    assertThat(weir("import", "vmagent", file("a", EXACT), file("b", "mappings: []"))).isEqualTo(2);
    assertThat(weir("import", "vmagent", file("a", EXACT), "chronoctl")).isEqualTo(2);

    assertThat(out.toString()).isEmpty();
    assertThat(err.toString()).contains(directory.resolve("b") + ":1", "name a file after");
  }

  private String file(String name, String text) throws IOException {
    return Files.writeString(directory.resolve(name), text).toString();
  }

  private int weir(String... args) {
    return WeirCommand.commandLine()
        .setOut(new PrintWriter(out, true))
        .setErr(new PrintWriter(err, true))
        .execute(args);
  }
}
