package dev.weir.cli.formats;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.rig.Text;
import dev.weir.aggregator.write.send.StoreRequest;
import dev.weir.aggregator.write.send.StoreResponse;
import dev.weir.proto.remotewrite.v1.Label;
import dev.weir.proto.remotewrite.v1.TimeSeries;
import dev.weir.proto.remotewrite.v1.WriteRequest;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.xerial.snappy.Snappy;

/**
 * What a release stored opens, whole, in every later one. Each archive is a {@code data_dir} as one
 * version of the formats left it, and never changes. After changing a format, add one with {@code
 * -Dweir.formats.add=NAME}.
 */
class StoredFormatsTest {
  private static final Path ARCHIVES =
      Path.of(System.getProperty("weir.root"), "tests/src/test/resources/data-dirs");

  private static final Map<String, String> SAMPLES =
      Map.of(
          "delta", "%d",
          "total", "%d",
          "gauge", "%d",
          "change", "-%d",
          "timer", "%d 7",
          "member", "m%d",
          "buckets", "1:%d inf:2 sum=9",
          "exponential", "scale=2 3:%d sum=9",
          "summary", "count=%d sum=9");

  @Test
  void everyArchiveGoesOnAsADirectoryWrittenNowDoes(@TempDir Path scratch) throws IOException {
    Path fresh = Files.createDirectory(scratch.resolve("fresh"));
    fillAndCrash(fresh);
    String newName = System.getProperty("weir.formats.add");
    if (newName != null) {
      try (FileSystem zip =
          FileSystems.newFileSystem(ARCHIVES.resolve(newName + ".zip"), Map.of("create", true))) {
        copy(fresh, zip.getPath("/"));
      }
    }
    Map<String, List<Object>> expected = goOn(fresh);
    // From the queue, and then 5 more than the row that had gone to the series store.
    assertThat(expected.get("sleeper")).containsSubsequence(0.0, 2000.0, 0.0, 5.0);
    assertThat(expected.get("delta true")).containsSubsequence(0.0, 6.0);

    try (Stream<Path> archives = Files.list(ARCHIVES)) {
      assertThat(archives.toList())
          .isNotEmpty()
          .allSatisfy(
              archive -> {
                Path dataDir = scratch.resolve(archive.getFileName());
                try (FileSystem zip = FileSystems.newFileSystem(archive)) {
                  copy(zip.getPath("/"), dataDir);
                }
                assertThat(goOn(dataDir)).isEqualTo(expected);
              });
    }
  }

  /** Leaves samples in the queue, the series store, a checkpoint and the log after it. */
  private static void fillAndCrash(Path dataDir) throws IOException {
    try (var aggregator =
        new Aggregator(
            dataDir,
            Text.time("0s"),
            (request, answer) -> answer.accept(StoreResponse.of(503, "down")))) {
      aggregator.send(Map.of("series", "sleeper", "start", "1s", "total", "2000"));
      aggregator.runSeconds(110);
      assertThat(aggregator.cold.size()).isOne();
      sendRound(aggregator, 1);
      aggregator.runSeconds(21);
      sendRound(aggregator, 2);
    }
  }

  private static Map<String, List<Object>> goOn(Path dataDir) throws IOException {
    Map<String, List<Object>> written = new TreeMap<>();
    try (var aggregator =
        new Aggregator(
            dataDir,
            Text.time("134s"),
            (request, answer) -> {
              note(request, written);
              answer.accept(StoreResponse.of(204, ""));
            })) {
      aggregator.send(Map.of("series", "sleeper", "start", "1s", "total", "2005"));
      sendRound(aggregator, 3);
      aggregator.runSeconds(60);
    }
    return written;
  }

  private static void sendRound(Aggregator aggregator, int round) {
    new TreeMap<>(SAMPLES)
        .forEach(
            (type, value) -> {
              for (String series : List.of(type + "{user=first}", type + "{user=overflowing}")) {
                aggregator.send(
                    Map.of("series", series, "start", "111s", type, value.formatted(round)));
              }
            });
  }

  private static void note(StoreRequest request, Map<String, List<Object>> written) {
    try {
      for (TimeSeries series :
          WriteRequest.parseFrom(Snappy.uncompress(request.body())).getTimeseriesList()) {
        String name =
            series.getLabelsList().stream().map(Label::getValue).collect(Collectors.joining(" "));
        List<Object> values = written.computeIfAbsent(name, unused -> new ArrayList<>());
        series.getSamplesList().forEach(sample -> values.add(sample.getValue()));
        values.addAll(series.getHistogramsList());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void copy(Path from, Path to) throws IOException {
    try (Stream<Path> files = Files.walk(from)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Path target = to.resolve(from.relativize(file).toString());
        Files.createDirectories(target.getParent());
        Files.copy(file, target);
      }
    }
  }
}
