package dev.weir.loadtest.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** One process that a {@link Workspace} started. */
public final class Child {
  private static final Duration PATIENCE = Duration.ofMinutes(10);
  private static final int LOG_TAIL_LINES = 15;

  private final String name;
  private final Process process;
  private final Path log;

  private Child(String name, Process process, Path log) {
    this.name = name;
    this.process = process;
    this.log = log;
  }

  static Child start(String name, List<String> command, Map<String, String> environment, Path log) {
    var builder = new ProcessBuilder(command);
    builder.environment().putAll(environment);
    builder
        .redirectErrorStream(true)
        .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()));
    try {
      return new Child(name, builder.start(), log);
    } catch (IOException e) {
      throw new RunFailure("cannot start " + name, e);
    }
  }

  /** Waits until the path answers 200. */
  public void awaitReady(int port, String path) {
    boolean ready =
        Waits.until(
            PATIENCE,
            () -> {
              requireAlive();
              return Loopback.get(port, path).status() == 200;
            });
    if (!ready) {
      throw failure("did not become ready");
    }
  }

  public void requireAlive() {
    if (!process.isAlive()) {
      throw failure("exited with status " + process.exitValue());
    }
  }

  /** Waits for the process to end by itself, and returns all that it printed. */
  public String awaitOutput() {
    if (!Waits.until(PATIENCE, () -> !process.isAlive())) {
      throw failure("did not exit");
    }
    return output();
  }

  /** SIGKILL. */
  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  /** SIGTERM, and waits for the process to drain. */
  public void terminate() {
    process.destroy();
    awaitOutput();
  }

  /** SIGSTOP: the process keeps its connections and answers nothing. */
  public void freeze() {
    signal("STOP");
  }

  public void thaw() {
    signal("CONT");
  }

  public double cpuSeconds() {
    requireAlive();
    Duration used =
        process.info().totalCpuDuration().orElseThrow(() -> failure("has no known CPU time"));
    return used.toNanos() / 1e9;
  }

  public long residentBytes() {
    return statusBytes("VmRSS:");
  }

  public long peakResidentBytes() {
    return statusBytes("VmHWM:");
  }

  private long statusBytes(String field) {
    requireAlive();
    try {
      return Files.readAllLines(Path.of("/proc", Long.toString(process.pid()), "status")).stream()
          .filter(line -> line.startsWith(field))
          .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")) * 1024)
          .findFirst()
          .orElseThrow(() -> failure("has no " + field + " in /proc"));
    } catch (IOException e) {
      throw new RunFailure("measuring memory needs Linux's /proc", e);
    }
  }

  private void signal(String signal) {
    // The shell's own kill, since slim images have no such program.
    var kill = new ProcessBuilder("sh", "-c", "kill -" + signal + " " + process.pid());
    try {
      if (kill.start().onExit().join().exitValue() != 0) {
        throw failure("did not take SIG" + signal);
      }
    } catch (IOException e) {
      throw new RunFailure("cannot signal " + name, e);
    }
  }

  private String output() {
    try {
      return new String(Files.readAllBytes(log), UTF_8);
    } catch (IOException e) {
      return "(cannot read " + log + ": " + e + ")";
    }
  }

  private RunFailure failure(String what) {
    List<String> lines = output().lines().toList();
    List<String> tail = lines.subList(Math.max(0, lines.size() - LOG_TAIL_LINES), lines.size());
    return new RunFailure(name + " " + what + ". Its log ends:\n  " + String.join("\n  ", tail));
  }
}
