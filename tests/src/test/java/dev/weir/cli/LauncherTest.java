package dev.weir.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Runs the real bin/weir in a toy checkout, where java prints its arguments and mvn keeps count.
 */
@DisabledOnOs(OS.WINDOWS)
@Timeout(120)
class LauncherTest {
  private static final String MVN =
      """
      echo build >> builds.txt
      echo 'chatter from Maven'
      [ ! -e broken ] || exit 1
      sleep 0.3
      for m in cli loadtest; do
        mkdir -p $m/target
        touch $m/target/weir-$m.jar
        printf /repo/guava.jar > $m/target/runtime.classpath
      done
      """;

  private Path home;
  private Path checkout;
  private Path launcher;

  @BeforeEach
  void layOut(@TempDir Path folder) throws IOException {
    home = folder.toRealPath();
    checkout = home.resolve("my checkout");
    launcher = checkout.resolve("bin/weir");
    Files.createDirectories(launcher.getParent());
    for (String file : List.of("bin/weir", "bin/build.bash")) {
      Path real = Path.of(System.getProperty("weir.root"), file);
      Files.copy(real, checkout.resolve(file), StandardCopyOption.COPY_ATTRIBUTES);
    }
    Files.createFile(checkout.resolve("pom.xml"));
    Files.createFile(Files.createDirectories(checkout.resolve("cli/src/main")).resolve("A.java"));
    script("java", "echo \"pid $$\"; printf '%s\\n' \"$@\"");
    script("mvn", MVN);
  }

  @Test
  void becomesJavaWithItsArgumentsAndOptionsIntact() throws Exception {
    Process process = start(launcher, "-Xmx1g -Dglob=*", "check", "--config", "my file.yaml");

    assertThat(output(process))
        .startsWith("pid " + process.pid())
        .containsSequence("-Xmx1g", "-Dglob=*")
        .endsWith("dev.weir.cli.Main", "check", "--config", "my file.yaml");
  }

  @Test
  void usersCollectorReplacesTheDefault() throws Exception {
    assertThat(output(start(launcher, "-XX:+UseG1GC", "run"))).doesNotContain("-XX:+UseSerialGC");
  }

  @ParameterizedTest
  @CsvSource({
    "-Xmx512m, Serial",
    "-Xmx513M, G1",
    "-Xmx2g, G1",
    "-Xmx1073741824, G1",
    "-XX:MaxHeapSize=262144k, Serial",
    "-Xmx8g -Xmx128m, Serial",
    "-Xmx128m -XX:MaxRAM=8g -XX:MaxRAMPercentage=65, Serial",
    "-XX:MaxRAM=2g -XX:MaxRAMPercentage=65.0, G1",
    "-XX:MaxRAM=1g -XX:MaxRAMPercentage=50, Serial",
    "-Xmx2g -XX:+UseStringDeduplication -XX:+DisableExplicitGC, G1",
    "-Xmx2g -XX:+UseZGC, Z"
  })
  void collectorFollowsTheHeap(String options, String collector) throws Exception {
    assertThat(output(start(launcher, options, "aggregator")))
        .filteredOn(option -> option.matches("-XX:\\+Use.*GC"))
        .containsExactly("-XX:+Use" + collector + "GC");
  }

  @Test
  void demoIsTheLoadTestsProgram() throws Exception {
    assertThat(output(start(launcher, "", "demo"))).endsWith("dev.weir.loadtest.Main", "demo");
  }

  @Test
  void startsAtOnceShareOneBuild() throws Exception {
    List<Process> racing = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      racing.add(start(launcher, "", "run"));
    }
    for (Process process : racing) {
      assertThat(output(process)).endsWith("run");
    }

    assertThat(builds()).isEqualTo(1);
  }

  @Test
  void buildsAgainAfterAnEdit() throws Exception {
    output(start(launcher, "", "run"));
    FileTime built = Files.getLastModifiedTime(checkout.resolve("target/launch/current/stamp"));
    Files.setLastModifiedTime(
        checkout.resolve("cli/src/main/A.java"), FileTime.fromMillis(built.toMillis() + 100));

    output(start(launcher, "", "run"));
    output(start(launcher, "", "run"));

    assertThat(builds()).isEqualTo(2);
  }

  @Test
  void failedBuildIsShownAndDoesNotBlockTheNext() throws Exception {
    Path broken = Files.createFile(checkout.resolve("broken"));
    Process failed = start(launcher, "", "run");
    assertThat(output(failed)).containsExactly("chatter from Maven", "weir: the build failed.");
    assertThat(failed.exitValue()).isEqualTo(1);

    Files.delete(broken);
    assertThat(output(start(launcher, "", "run"))).endsWith("run");
  }

  @Test
  void lockOfAKilledBuildIsTakenOver() throws Exception {
    Process dead = new ProcessBuilder("true").start();
    dead.waitFor();
    Path builds = Files.createDirectories(checkout.resolve("target/launch"));
    Files.createSymbolicLink(builds.resolve("lock"), Path.of(String.valueOf(dead.pid())));

    assertThat(output(start(launcher, "", "run"))).endsWith("run");
  }

  @Test
  void archiveRunsFromItsLibThroughALink() throws Exception {
    Files.delete(checkout.resolve("pom.xml"));
    Files.createDirectory(checkout.resolve("lib"));
    Path link = Files.createSymbolicLink(home.resolve("weir"), home.relativize(launcher));

    assertThat(output(start(link, "", "run"))).containsSequence("-cp", checkout + "/lib/*");
    assertThat(checkout.resolve("builds.txt")).doesNotExist();
  }

  private Process start(Path command, String javaOptions, String... args) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(command.toString()).redirectErrorStream(true);
    builder.command().addAll(List.of(args));
    builder.environment().put("JAVA_HOME", home.toString());
    builder.environment().put("WEIR_JAVA_OPTS", javaOptions);
    builder.environment().merge("PATH", home.resolve("bin") + ":", (path, ours) -> ours + path);
    return builder.directory(home.toFile()).start();
  }

  private static List<String> output(Process process) throws Exception {
    String text = new String(process.getInputStream().readAllBytes(), UTF_8);
    process.waitFor();
    return text.lines().toList();
  }

  private int builds() throws IOException {
    return Files.readAllLines(checkout.resolve("builds.txt")).size();
  }

  private void script(String name, String body) throws IOException {
    Path file = Files.createDirectories(home.resolve("bin")).resolve(name);
    assertThat(Files.writeString(file, "#!/bin/sh\n" + body).toFile().setExecutable(true)).isTrue();
  }
}
