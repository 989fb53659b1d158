package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.cli.internal.examples.ExampleFile;
import dev.weir.cli.internal.examples.ExampleRunner;
import dev.weir.common.config.ConfigLoader;
import java.nio.file.Path;

/** Runs the {@code send} and {@code write} lines of {@code weir test} in a test. */
public final class RuleRig {
  private RuleRig() {}

  /** Asserts that, under this configuration, the sent samples give exactly the written series. */
  public static void check(String configuration, String script) {
    assertThat(ExampleFile.parse(Path.of("example"), script, ConfigLoader.parse(configuration)))
        .singleElement()
        .satisfies(example -> assertThat(ExampleRunner.differences(example)).isEmpty());
  }
}
