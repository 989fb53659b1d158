package dev.weir.cli.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Fuzzes a class's {@code fuzzerTestOneInput} in a JVM of its own, whose small heap turns an
 * unbounded allocation into a finding. The run is short and seeded, unless the property {@code
 * weir.fuzz.seconds} gives it a time.
 */
final class Jazzer {
  private static final long SECONDS = Long.getLong("weir.fuzz.seconds", 0);
  private static final int QUICK_RUNS = 3000;
  private static final long PATIENCE_SECONDS = 900;
  private static final int SHOWN_CHARS = 8000;
  private static final Pattern DONE = Pattern.compile("Done (\\d+) runs in .*");

  private Jazzer() {}

  static void fuzz(Class<?> target, String... seeds) throws IOException, InterruptedException {
    fuzz(target, Arrays.stream(seeds).map(seed -> seed.getBytes(UTF_8)).toList());
  }

  static void fuzz(Class<?> target, List<byte[]> seeds) throws IOException, InterruptedException {
    fuzz(
        target,
        seeds,
        QUICK_RUNS,
        "dev.weir.router.**:dev.weir.query.**:dev.weir.cli.explain.**:dev.weir.aggregator.engine.**");
  }

  /** For a target that runs a whole aggregator on each input, which takes far longer. */
  static void fuzzAggregator(Class<?> target, List<byte[]> seeds)
      throws IOException, InterruptedException {
    fuzz(target, seeds, QUICK_RUNS / 30, "dev.weir.aggregator.**");
  }

  private static void fuzz(Class<?> target, List<byte[]> seeds, int quickRuns, String packages)
      throws IOException, InterruptedException {
    Path home = Files.createDirectories(Path.of("target", "fuzz", target.getSimpleName()));
    // Long runs build on each other's inputs; a quick one must start from the seeds alone.
    Path corpus =
        SECONDS > 0
            ? Files.createDirectories(home.resolve("corpus"))
            : Files.createTempDirectory(home, "quick");
    for (int i = 0; i < seeds.size(); i++) {
      Files.write(corpus.resolve("seed-" + i), seeds.get(i));
    }
    Path log = home.resolve("log");
    Process jazzer =
        new ProcessBuilder(command(target, corpus, quickRuns, packages))
            .directory(home.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertThat(jazzer.waitFor(SECONDS + PATIENCE_SECONDS, TimeUnit.SECONDS)).isTrue();
    } finally {
      jazzer.destroyForcibly();
    }
    String output = Files.readString(log, ISO_8859_1);
    String end = output.substring(Math.max(0, output.length() - SHOWN_CHARS));
    assertThat(jazzer.exitValue()).as("%s ends:%n%s", log.toAbsolutePath(), end).isZero();
    Matcher done = DONE.matcher(output);
    assertThat(done.find()).as(end).isTrue();
    assertThat(Long.parseLong(done.group(1))).isGreaterThan(seeds.size());
    System.out.println(target.getSimpleName() + ": " + done.group());
  }

  private static List<String> command(
      Class<?> target, Path corpus, int quickRuns, String packages) {
    return List.of(
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "-Xmx512m",
        "-XX:+UseSerialGC",
        "-XX:TieredStopAtLevel=1",
        "-Dorg.slf4j.simpleLogger.log.dev.weir=off",
        "-cp",
        System.getProperty("java.class.path"),
        "com.code_intelligence.jazzer.Jazzer",
        "--target_class=" + target.getName(),
        "--instrumentation_includes=dev.weir.common.**:" + packages,
        // Loops over all slots, in which there is nothing to find.
        "--instrumentation_excludes=dev.weir.common.ring.SlotSet:dev.weir.aggregator.engine.history.SlotTimes",
        "--custom_hook_includes=dev.weir.**",
        "-max_len=8192",
        "-timeout=120",
        "-seed=" + (SECONDS > 0 ? 0 : 1),
        SECONDS > 0 ? "-max_total_time=" + SECONDS : "-runs=" + quickRuns,
        corpus.toAbsolutePath().toString());
  }
}
