package dev.weir.query.internal.gateway;

import static dev.weir.common.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.proto.remotewrite.v1.Label;
import dev.weir.proto.remotewrite.v1.Sample;
import dev.weir.proto.remotewrite.v1.TimeSeries;
import dev.weir.proto.remotewrite.v1.WriteRequest;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.xerial.snappy.Snappy;

/** A Prometheus of the test's own. */
public final class RealStore implements AutoCloseable {
  public final Api api;
  private final Process process;

  public RealStore(String binary, Path directory) throws Exception {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      api = new Api(free.getLocalPort());
    }
    process =
        new ProcessBuilder(
                binary,
                "--config.file=" + Files.writeString(directory.resolve("empty.yml"), ""),
                "--storage.tsdb.path=" + Files.createTempDirectory(directory, "tsdb"),
                "--web.listen-address=127.0.0.1:" + api.port(),
                "--web.enable-remote-write-receiver",
                "--enable-feature=native-histograms,exemplar-storage")
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    try {
      eventually(() -> assertThat(isReady()).isTrue());
    } catch (AssertionError e) {
      close();
      throw e;
    }
  }

  /** Prometheus 2, and Prometheus 3 where there is one. */
  public static Stream<String> binaries() {
    return Stream.of("WEIR_TEST_PROMETHEUS", "WEIR_TEST_PROMETHEUS3")
        .map(System::getenv)
        .filter(path -> path != null && !path.isEmpty());
  }

  /** A null is a gap. */
  public static TimeSeries.Builder series(
      Map<String, String> labels,
      long startMillis,
      long stepMillis,
      List<? extends Number> values) {
    TimeSeries.Builder series = TimeSeries.newBuilder();
    new TreeMap<>(labels)
        .forEach(
            (name, value) -> series.addLabels(Label.newBuilder().setName(name).setValue(value)));
    for (int i = 0; i < values.size(); i++) {
      if (values.get(i) != null) {
        series.addSamples(
            Sample.newBuilder()
                .setTimestamp(startMillis + i * stepMillis)
                .setValue(values.get(i).doubleValue()));
      }
    }
    return series;
  }

  public void write(List<TimeSeries.Builder> series) throws Exception {
    WriteRequest.Builder all = WriteRequest.newBuilder();
    series.forEach(all::addTimeseries);
    Api.Answer answer =
        Api.send(
            api.request(
                    "/api/v1/write",
                    "Content-Type",
                    "application/x-protobuf",
                    "Content-Encoding",
                    "snappy")
                .POST(
                    HttpRequest.BodyPublishers.ofByteArray(
                        Snappy.compress(all.build().toByteArray()))));
    assertThat(answer.status()).as(answer.body()).isEqualTo(204);
  }

  public String url() {
    return "http://127.0.0.1:" + api.port();
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  private boolean isReady() {
    return Api.HTTP
        .sendAsync(api.request("/-/ready").build(), HttpResponse.BodyHandlers.discarding())
        .handle((response, failure) -> response != null && response.statusCode() == 200)
        .join();
  }
}
