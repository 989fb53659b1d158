package dev.weir.client.generate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.client.Metric;
import dev.weir.client.MetricsClient;
import dev.weir.client.RecordedMetrics;
import dev.weir.client.export.Point;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GeneratorTest {
  private static final Path ROOT = Path.of(System.getProperty("weir.root"));
  private static final Path EXAMPLE = ROOT.resolve("examples/client/metrics.json");
  private static final Path AWKWARD = ROOT.resolve("client/src/test/resources/awkward.json");

  @TempDir Path out;

  @Test
  void awkwardNamesCompileAndAreExportedAsWritten() throws Exception {
    Runnable calls =
        load(
            AWKWARD,
            """
            ListMetric.record();
            assert Class.\\u6210\\u529f != Class.A_B_3;
            Metric5xx.record(3);
            Metric5xx.record("");
            StatusMetric.record(StatusTag.OK, 1);
            NewIntWide.record(Class._2XX, StringTag.X, Status.OK, "u", "h", "c", 0.5);
            """);

    try (var recorded = RecordedMetrics.start()) {
      calls.run();

      List<Point> points =
          recorded.points().stream().filter(point -> !point.value().isEmpty()).toList();
      assertThat(points)
          .extracting(point -> point.dottedName("") + point.tags())
          .containsExactly(
              "5xx{}",
              "list{}",
              "new.int.wide{class=2xx, value=x, 1st=ok, user.id=u, hash=h, client=c}",
              "status{null=ok}");
      assertThat(points.get(0).value()).hasToString("Count[increase=4]");
      assertThat(points.get(1).description()).endsWith("& é😀\n@deprecated C:\\users");
    }
    assertThat(files(out.resolve("p")).keySet()).contains("AB.java", "AbMetric.java");
    assertThat(Files.readString(out.resolve("p/ListMetric.java")))
        .contains("&#42;/ static", "&lt;script&gt;", "{&#64;link", "&#64;deprecated");
  }

  @Test
  void constantReadsAsTheValueThatItExports() {
    List<String> values =
        List.of("-1", "1", "<10ms", ">=10ms", "!=", "c++", "c#", "c", "eu-1", "ok", "OK");

    assertThat(values.stream().map(JavaNames.constants(values)::get))
        .containsExactly(
            "MINUS_1 _1 LT_10MS GT_EQ_10MS NE C_PLUS_PLUS C_SHARP C EU_1 OK OK_2".split(" ", -1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          HttpRequest.record("/", Outcome.OK);        | cant.resolve
          HttpRequests.record("/");                   | cant.apply
          HttpRequests.record("/", "ok");             | cant.apply
          HttpRequests.record("/", Outcome.OK, 0.5);  | cant.apply
          HttpLatencySeconds.record("/", Outcome.OK); | cant.apply
          """)
  void mistakenCallDoesNotCompile(String call, String error) throws Exception {
    assertThat(compile(EXAMPLE, call)).startsWith("Calls.java").contains("compiler.err." + error);
  }

  @Test
  void recordingAllocatesNothingEvenUnoptimisedOrPastTheCap() throws Exception {
    Runnable calls =
        load(
            EXAMPLE,
            """
            for (int i = 0; i < 10_000; i++) {
              String route = i % 3 == 0 ? "/a" : i % 3 == 1 ? "/b" : null;
              HttpRequests.record(route, i % 2 == 0 ? Outcome.OK : Outcome.FAILED, i - 1);
              HttpLatencySeconds.record(route, Outcome.OK, (i - 5000) * 0.37);
              CartCheckoutItems.record();
              Workers.record(i);
            }
            """);
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    RecordedMetrics.start().close();
    var builder = MetricsClient.builder().exporter(flush -> {}).onProblem(problem -> {});
    try (var client = builder.maxCombinations(4).flushInterval(Duration.ofDays(1)).init()) {
      calls.run();
      long least = Long.MAX_VALUE;
      for (int run = 0; run < 3; run++) { // the JVM itself allocates a little when it compiles
        client.flush();
        long before = threads.getCurrentThreadAllocatedBytes();
        calls.run();
        least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
      }
      assertThat(least).isZero();
    }
  }

  @Test
  void benchmarkUsesWhatIsGeneratedToday() throws Exception {
    String folder = "dev/weir/loadtest/bench/shop";
    Generator.generate(EXAMPLE, folder.replace('/', '.'), out);
    Map<String, String> kept = files(ROOT.resolve("loadtest/src/main/java").resolve(folder));
    kept.remove("package-info.java");
    Map<String, String> generated = files(out.resolve(folder));

    Stream.of(kept, generated)
        .forEach(files -> files.replaceAll((name, text) -> text.replaceAll("[\\s*]", "")));
    assertThat(kept).isEqualTo(generated);
  }

  @Test
  void replacesItsOwnFilesAndNoOthers() throws Exception {
    Generator.generate(AWKWARD, "p", out);
    Path mine = Files.writeString(out.resolve("p/Mine.java"), "class Mine {}");
    Generator.generate(EXAMPLE, "p", out);
    assertThat(files(out.resolve("p"))).hasSize(6).containsKeys("Mine.java", "Workers.java");

    Files.writeString(out.resolve("p/Status.java"), Files.readString(mine));
    Map<String, String> before = files(out.resolve("p"));
    assertThatThrownBy(() -> Generator.generate(AWKWARD, "p", out))
        .hasMessageContaining("Status.java was not generated");
    assertThat(files(out.resolve("p"))).isEqualTo(before);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "a..b", "a.class", "../x", "a;b", "java.metrics"})
  void badPackageWritesNothing(String name) {
    var err = new ByteArrayOutputStream();
    List<String> args = List.of("--spec=" + EXAMPLE, "--package", name, "--out", out.toString());

    assertThat(Generator.run(args, new PrintStream(err))).isEqualTo(2);
    assertThat(err.toString()).contains("cannot be the package");
    assertThat(out).isEmptyDirectory();
  }

  private Runnable load(Path spec, String calls) throws Exception {
    assertThat(compile(spec, calls)).isEmpty();
    var loader = new URLClassLoader(new URL[] {out.toUri().toURL()}, getClass().getClassLoader());
    return (Runnable) loader.loadClass("p.Calls").getConstructor().newInstance();
  }

  /** Returns what javac has to say, with only the client on its class path. */
  private String compile(Path spec, String calls) throws Exception {
    Generator.generate(spec, "p", out);
    Files.writeString(
        out.resolve("p/Calls.java"),
        "package p; public class Calls implements Runnable { public void run() {" + calls + "} }");
    Path client = Path.of(Metric.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    var args = new ArrayList<>(List.of("-cp", client.toString(), "-d", out.toString()));
    args.addAll(
        List.of(
            "-encoding", "US-ASCII", "-Xlint:all", "-Xdoclint:all,-missing", "-XDrawDiagnostics"));
    files(out.resolve("p"))
        .keySet()
        .forEach(name -> args.add(out.resolve("p").resolve(name).toString()));
    var said = new ByteArrayOutputStream();
    ToolProvider.getSystemJavaCompiler().run(null, said, said, args.toArray(String[]::new));
    return said.toString();
  }

  private static Map<String, String> files(Path folder) throws IOException {
    var files = new TreeMap<String, String>();
    try (Stream<Path> paths = Files.list(folder)) {
      for (Path file : paths.filter(path -> path.toString().endsWith(".java")).toList()) {
        files.put(file.getFileName().toString(), Files.readString(file));
      }
    }
    return files;
  }
}
