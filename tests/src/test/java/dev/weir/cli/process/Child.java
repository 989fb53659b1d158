package dev.weir.cli.process;

import static dev.weir.common.Eventually.eventually;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.cli.Jvm;
import dev.weir.common.Http;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The weir command in a JVM of its own, so that it can be sent signals. */
final class Child implements AutoCloseable {
  private final Path log;
  private final Process process;

  Child(Path folder, String... args) throws IOException {
    log = Files.createTempFile(folder, "weir", ".log");
    ProcessBuilder builder = new ProcessBuilder(new ArrayList<>(Jvm.WEIR));
    builder.command().addAll(List.of(args));
    process =
        builder
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
  }

  String log() throws IOException {
    return Files.readString(log);
  }

  /** Waits until the process is ready, and returns its admin listener. */
  Http admin() throws Exception {
    Http admin = new Http(port("admin"));
    eventually(() -> assertThat(admin.get("/-/ready").status()).as(log()).isEqualTo(200));
    return admin;
  }

  /** The port that the log names for this key of {@code listen}. */
  int port(String key) throws Exception {
    Pattern line = Pattern.compile("Listening on \\S+:(\\d+) \\(listen\\." + key + "\\)");
    eventually(() -> assertThat(log()).containsPattern(line));
    Matcher found = line.matcher(log());
    assertThat(found.find()).isTrue();
    return Integer.parseInt(found.group(1));
  }

  void signal(String name) throws Exception {
    String kill = "kill -" + name + " " + process.pid();
    assertThat(new ProcessBuilder("sh", "-c", kill).start().waitFor()).isZero();
  }

  int exitStatus() throws Exception {
    assertThat(process.waitFor(120, SECONDS)).as(log()).isTrue();
    return process.exitValue();
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
