package dev.weir.cli.process;

import static dev.weir.common.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.Http;
import dev.weir.loadtest.process.Loopback;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** {@code weir run} as an operator meets it: signals, an edited file, exit statuses. */
@DisabledOnOs(OS.WINDOWS)
class ServiceTest {
  private static final String BASE =
      "listen: {http: '127.0.0.1:0', admin: '127.0.0.1:0'}\ninterval: 1s\n";

  @TempDir Path folder;

  @Test
  void totalsOutliveReloadsATypoAndARestart() throws Exception {
    write(BASE);
    try (Child weir = run()) {
      Http admin = weir.admin();
      add(weir, "kept", 70);
      expect(admin, "/rollups", "kept_total 70");

      write(BASE + "rules: [{name: noise, match: '__name__:debug_*', action: drop}]");
      expect(admin, "/metrics", "weir_config_reloads_total{result=\"applied\"} 1");

      write(BASE + "rules: [{name: noise, mtach: '__name__:kept_*', action: drop}]");
      Http.Answer refusal = admin.post("/-/reload", "text/plain", "");
      assertThat(refusal.status()).isEqualTo(400);
      assertThat(refusal.body()).contains("weir.yaml:3: rules[0].mtach");
      add(weir, "debug", 1);
      add(weir, "kept", 1);
      expect(admin, "/rollups", "kept_total 71");
      expect(admin, "/metrics", "weir_dropped_samples_total{reason=\"rule\"} 1");

      add(weir, "kept", 2);
      weir.signal("TERM");
      assertThat(weir.exitStatus()).isZero();
      assertThat(weir.log()).doesNotContain("Exception");
    }
    write(BASE);
    try (Child weir = run()) {
      expect(weir.admin(), "/rollups", "kept_total 73");
    }
  }

  @Test
  void hangupReloadsAndASecondProcessIsKeptOutOfTheDataDir() throws Exception {
    write(BASE);
    try (Child weir = run()) {
      Http admin = weir.admin();
      try (Child second = run()) {
        assertThat(second.exitStatus()).isEqualTo(1);
        assertThat(second.log())
            .contains("weir: data_dir: ", "another Weir")
            .doesNotContain("\tat ");
      }

      assertThat(admin.get("/metrics").body()).contains("\nweir_build_info{version=");
      weir.signal("HUP");
      expect(admin, "/metrics", "weir_config_reloads_total{result=\"applied\"} 1");
    }
  }

  @Test
  void routerThatIsStoppingFailsReadinessAndStillCountsUdp() throws Exception {
    String ring = "aggregators: ['" + Loopback.address(Loopback.freePort()) + "']\ninterval: 1s\n";
    write(ring + "listen: {admin: '127.0.0.1:0', statsd_udp: '127.0.0.1:0'}");
    try (Child aggregator = new Child(folder, "aggregator", "--index=0", "--config=weir.yaml");
        Child router = new Child(folder, "router", "--config=weir.yaml");
        DatagramSocket socket = new DatagramSocket()) {
      Http rollups = aggregator.admin();
      Http admin = router.admin();
      byte[] line = "hits:1|c".getBytes(UTF_8);
      var packet =
          new DatagramPacket(line, line.length, Loopback.socketAddress(router.port("statsd_udp")));
      socket.send(packet);
      expect(rollups, "/rollups", "hits 1");

      router.signal("TERM");
      // For longer than the quiet spell, which each datagram must therefore begin anew.
      for (int i = 0; i < 40; i++) {
        socket.send(packet);
        Thread.sleep(100);
      }
      assertThat(admin.get("/-/ready").status()).isEqualTo(503);

      assertThat(router.exitStatus()).isZero();
      expect(rollups, "/rollups", "hits 41");
    }
  }

  private Child run() throws IOException {
    return new Child(folder, "run", "--config", "weir.yaml");
  }

  private void write(String text) throws IOException {
    Files.writeString(folder.resolve("weir.yaml"), text);
  }

  private static void add(Child weir, String counter, int value) throws Exception {
    String delta =
        """
        {"resourceMetrics": [{"scopeMetrics": [{"metrics": [{"name": "%s", "sum": {
          "isMonotonic": true, "aggregationTemporality": 1,
          "dataPoints": [{"timeUnixNano": "%d000000", "asInt": "%d"}]}}]}]}]}
        """
            .formatted(counter, System.currentTimeMillis(), value);
    Http.Answer answer = new Http(weir.port("http")).post("/v1/metrics", "application/json", delta);
    assertThat(answer.status()).as(answer.body()).isEqualTo(200);
  }

  /** The line may go on with ".0" or a timestamp, but not with more digits. */
  private static void expect(Http admin, String page, String line) throws Exception {
    eventually(
        () -> assertThat(admin.get(page).body()).containsPattern("(?m)^\\Q" + line + "\\E\\b"));
  }
}
