package dev.weir.dist;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.loadtest.process.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Uses the archive as a user would: unpacked away from the checkout. */
class ArchiveTest {
  private static final Path ARCHIVE = Path.of(System.getProperty("weir.archive"));

  private static Workspace workspace;
  private static Path home;

  @BeforeAll
  static void unpack() throws IOException {
    workspace = Workspace.temporary();
    Path folder = Files.createDirectory(workspace.path("with a space"));
    run("tar", List.of("tar", "-xzf", ARCHIVE.toString(), "-C", folder.toString()));
    home = folder.resolve(ARCHIVE.getFileName().toString().replace(".tar.gz", ""));
  }

  @AfterAll
  static void remove() {
    workspace.close();
  }

  @Test
  void runsTheDemo() {
    assertThat(run("demo", List.of(home.resolve("bin/weir").toString(), "demo")))
        .contains("Every total is exact.");
  }

  @Test
  void readsAndWritesUtf8InTheCLocale() {
    // A script, so that this JVM's own locale cannot touch the argument.
    Path script =
        workspace.write(
            "explain.sh", "LC_ALL=C \"$1\" explain --config \"$2\" 'a{city=\"Zürich\"}'");
    Path config = workspace.write("weir.yaml", "external_labels: {dish: crêpe}");

    assertThat(
            run("explain", List.of("sh", script.toString(), home + "/bin/weir", config.toString())))
        .contains("Zürich", "crêpe");
  }

  @Test
  void holdsTheChartAndTheManual() {
    assertThat(List.of("LICENSE", "helm/Chart.yaml", "helm/files/alerts.yaml", "docs/rules.md"))
        .allSatisfy(file -> assertThat(home.resolve(file)).isNotEmptyFile());
  }

  @Test
  void leavesOutTestLibrariesAndWhatReportsUsageOrIsUnused() throws IOException {
    try (Stream<Path> jars = Files.list(home.resolve("lib"))) {
      assertThat(jars.map(jar -> jar.getFileName().toString()))
          .anyMatch(name -> name.startsWith("client-java-api"))
          .noneMatch(name -> name.matches("(junit|chronicle-analytics|client-java-proto|bcp).*"));
    }
  }

  private static String run(String name, List<String> command) {
    Map<String, String> environment = Map.of("JAVA_HOME", System.getProperty("java.home"));
    return workspace.start(name, command, environment).awaitOutput();
  }
}
