package dev.weir.aggregator.write;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.weir.aggregator.disk.FileDisk;
import dev.weir.aggregator.flush.Flush;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.time.Clock;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The whole way out, to a real Prometheus that starts only after the samples are queued. */
@EnabledIfEnvironmentVariable(named = "WEIR_TEST_PROMETHEUS", matches = ".+")
@Timeout(300)
class PrometheusTest {
  private final long startSeconds = System.currentTimeMillis() / 1000 - 60;
  private final Drops drops = new Drops(Clock.SYSTEM);

  @TempDir Path directory;
  private String address;
  private FileDisk disk;
  private Process prometheus;

  @BeforeEach
  void prepare() throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      address = "127.0.0.1:" + free.getLocalPort();
    }
    disk = FileDisk.open(directory.resolve("weir"));
  }

  @AfterEach
  void stop() throws Exception {
    disk.close();
    if (prometheus != null) {
      prometheus.destroyForcibly().waitFor();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"v1", "v2"})
  void everyKindOfSampleArrivesAfterAnOutageAndARestart(String protocol) throws Exception {
    queueWindows(protocol);
    deliver(protocol, "exemplar-storage,native-histograms");

    assertThat(drops.total(DropReason.STORE_REJECTED)).isZero();
    assertThat(query("sum(hits_total)", 2)).isEqualTo(5000 * 2);
    assertThat(query("sum(count_over_time(hits_total[1m]))", 2)).isEqualTo(5000 * 3);
    assertThat(query("histogram_count(lag)", 1)).isEqualTo(8);
    assertThat(query("histogram_quantile(0.5, lag)", 1)).isCloseTo(4, within(1e-9));
    assertThat(query("histogram_count(sampled)", 1)).isEqualTo(2.5);
    assertThat(query("count(hits_total or lag or sampled) or vector(0)", 3)).isZero();
    assertThat(get("query_exemplars?query=hits_total&start=" + startSeconds)).contains("cafe");
  }

  @Test
  void refusedHistogramsCostNoOtherSample() throws Exception {
    queueWindows("v1");
    deliver("v1", "exemplar-storage");

    assertThat(query("sum(count_over_time(hits_total[1m]))", 2)).isEqualTo(5000 * 3);
  }

  private void queueWindows(String protocol) throws IOException {
    try (Output output = start(protocol)) {
      for (int window = 0; window <= 3; window++) {
        Flush flush = output.sink().begin(window + 1);
        write(flush.writer(), window, (startSeconds + window) * 1000);
        flush.commit();
      }
      assertThat(output.drain(Duration.ofHours(1))).isFalse();
    }
  }

  private static void write(SeriesWriter out, int window, long timeMillis) {
    boolean ended = window == 3;
    for (int i = 0; i < 5000; i++) {
      Series.open(out, Series.counter("", "hits_total"), "id", "" + i)
          .sample(timeMillis, ended ? Double.longBitsToDouble(SeriesWriter.STALE_BITS) : window);
    }
    if (ended) {
      Series.open(out, Series.histogram("lag")).stale(timeMillis, true);
      Series.open(out, Series.histogram("sampled")).stale(timeMillis, true);
      return;
    }
    byte[] trace = Series.labels("trace_id", "cafe");
    out.exemplar(timeMillis, 1, trace, 0, trace.length);
    Series.open(out, Series.histogram("lag"))
        .histogram(timeMillis, Series.point(0, 1, 60 * window, 4 * window, 0, 4 * window));
    Series.open(out, Series.histogram("sampled"))
        .histogram(timeMillis, Series.point(3, 0, 2.6 * window, 2.5 * window));
  }

  private void deliver(String protocol, String features) throws Exception {
    prometheus =
        new ProcessBuilder(
                System.getenv("WEIR_TEST_PROMETHEUS"),
                "--config.file=" + Files.writeString(directory.resolve("prometheus.yml"), ""),
                "--storage.tsdb.path=" + directory.resolve("tsdb"),
                "--web.listen-address=" + address,
                "--web.enable-remote-write-receiver",
                "--enable-feature=" + features)
            .redirectErrorStream(true)
            .redirectOutput(directory.resolve("log").toFile())
            .start();
    try (Output output = start(protocol)) {
      while (!output.drain(Duration.ofSeconds(5))) {
        assertThat(prometheus.isAlive()).as(Files.readString(directory.resolve("log"))).isTrue();
        assertThat(Thread.interrupted()).as("timed out: %s", output.stats()).isFalse();
      }
    }
  }

  private Output start(String protocol) throws IOException {
    String yaml = "remote_write: [{url: 'http://%s/api/v1/write', protocol: %s}]";
    Output output =
        Output.start(
            ConfigLoader.parse(yaml.formatted(address, protocol)), disk, Clock.SYSTEM, drops);
    output.sink().holdBack(Map.of());
    return output;
  }

  private double query(String promQl, int window) throws IOException {
    String json =
        get("query?query=" + URLEncoder.encode(promQl, UTF_8) + "&time=" + (startSeconds + window));
    Matcher value = Pattern.compile("\"value\":\\[[^,]+,\"([^\"]+)\"").matcher(json);
    assertThat(value.find()).as("%s gave %s", promQl, json).isTrue();
    return Double.parseDouble(value.group(1));
  }

  private String get(String path) throws IOException {
    try (InputStream in =
        URI.create("http://" + address + "/api/v1/" + path).toURL().openStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
