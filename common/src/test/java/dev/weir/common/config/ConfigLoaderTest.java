package dev.weir.common.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigLoaderTest {
  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(strings = {"", "\n", "# nothing yet\n", "---\n", "{}", "rules:\nlimits:\nlisten:\n"})
  void fileWithoutSettingsGivesTheDefaults(String text) {
    Config config = ConfigLoader.parse(text);

    assertThat(config).isEqualTo(Config.defaults());
    assertThat(config.listen().http()).contains(new Address("127.0.0.1", 4318));
    assertThat(config.interval()).hasSeconds(60);
    assertThat(config.dropLabels()).containsExactly("instance", "pod", "host");
    assertThat(config.limits().maxRequestBytes()).isEqualTo(64 << 20);
  }

  @Test
  void listenOpensOnlyWhatItNames() {
    ListenConfig listen = ConfigLoader.parse("listen: {admin: ':9000'}").listen();

    assertThat(listen.admin()).contains(new Address("0.0.0.0", 9000));
    assertThat(listen.http()).isEmpty();
    assertThat(listen.statsdUdp()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "'', 60, 15000",
    "'', 10, 5000",
    "'', 1, 500",
    "'flush_delay: 20s', 10, 20000",
    "'flush_delay: 0', 10, 0"
  })
  void flushDelayFollowsTheIntervalUnlessSet(String text, int intervalSeconds, long delayMillis) {
    assertThat(ConfigLoader.parse(text).flushDelay(Duration.ofSeconds(intervalSeconds)))
        .hasMillis(delayMillis);
  }

  @Test
  void defaultsGiveWayToStaleAfter() {
    assertThat(ConfigLoader.parse("stale_after: 5s").gaugeHold()).hasSeconds(5);
    assertThat(ConfigLoader.parse("stale_after: 2d").forgetAfter()).hasDays(2);
  }

  @ParameterizedTest
  @CsvSource({"90s, 90000", "1m30s, 90000", "1500ms, 1500", "1h, 3600000", "1w1d, 691200000"})
  void readsDurations(String text, long millis) {
    assertThat(ConfigLoader.parse("interval: " + text).interval()).hasMillis(millis);
  }

  @ParameterizedTest
  @CsvSource({
    "4096, 4096",
    "2KiB, 2048",
    "2kb, 2000",
    "1.5 MiB, 1572864",
    "64Mi, 67108864",
    "1GB, 1000000000"
  })
  void readsSizes(String text, int bytes) {
    assertThat(
            ConfigLoader.parse("limits: {max_request_bytes: " + text + "}")
                .limits()
                .maxRequestBytes())
        .isEqualTo(bytes);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void readsEveryUnicodeEncodingAndLineEnd(String charset) throws IOException {
    for (String mark : new String[] {"", "\uFEFF"}) {
      for (String end : new String[] {"\n", "\r\n", "\r"}) {
        String text = mark + "external_labels:" + end + "  city: Zürich" + end;
        Path file =
            Files.write(directory.resolve("weir.yaml"), text.getBytes(Charset.forName(charset)));

        assertThat(ConfigLoader.load(file).externalLabels()).isEqualTo(Map.of("city", "Zürich"));
      }
    }
  }

  @Test
  void unreadableFileSaysWhy() throws IOException {
    Path legacy =
        Files.write(
            directory.resolve("a.yaml"), "\n# Zürich".getBytes(StandardCharsets.ISO_8859_1));

    assertThatThrownBy(() -> ConfigLoader.load(legacy))
        .hasMessageContaining("line 2 that are not UTF-8");
    assertThatThrownBy(() -> ConfigLoader.load(directory.resolve("b.yaml")))
        .hasMessageContaining("does not exist");
    assertThatThrownBy(() -> ConfigLoader.load(directory)).hasMessageContaining("is a directory");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ${ZONE}-a            | eu-a
          ${ZONE:us}           | eu
          ${UNSET:http://x:1}  | http://x:1
          ${UNSET:-us}         | us
          ${EMPTY:us}          | us
          a${UNSET:}           | a
          $${ZONE}             | ${ZONE}
          ${1}_$2              | ${1}_$2
          ${NESTED}            | ${ZONE}
          """)
  void expandsTheEnvironment(String written, String expected) {
    Map<String, String> environment = Map.of("ZONE", "eu", "EMPTY", "", "NESTED", "${ZONE}");

    Config config =
        ConfigLoader.parse(
            "f", "# ${ONLY_A_COMMENT}\nexternal_labels:\n  a: " + written, environment);

    assertThat(config.externalLabels()).containsEntry("a", expected);
  }

  @ParameterizedTest
  @CsvSource({
    "'',                                   3m,    PT3M",
    "'aggregator: {shards: 2}',            3m,    PT3M",
    "'aggregator: {takeover_after: 1m}',   3m,    PT1M",
    "'aggregator: {takeover_after: never}', 3m,",
    "'',                                   never,",
    "'',                                   '',",
  })
  void aVariableGivesTheDefaultOfTakeover(String yaml, String variable, Duration expected) {
    Config config = ConfigLoader.parse("f", yaml, Map.of("WEIR_TAKEOVER_AFTER", variable));

    assertThat(config.aggregator().takeoverAfter().orElse(null)).isEqualTo(expected);
  }

  @Test
  void aFaultyVariableIsNamed() {
    assertThatThrownBy(() -> ConfigLoader.parse("f", "", Map.of("WEIR_TAKEOVER_AFTER", "1s")))
        .hasMessageContaining(
            "aggregator.takeover_after: comes from WEIR_TAKEOVER_AFTER, which is out of range");
  }

  @Test
  void variableStaysText() {
    String yaml = "x\ninterval: 5s\n#";

    Config config = ConfigLoader.parse("f", "external_labels:\n  a: ${A}", Map.of("A", yaml));

    assertThat(config.externalLabels()).containsEntry("a", yaml);
    assertThat(config.interval()).hasSeconds(60);
  }

  @Test
  void credentialsInAUrlBecomeAHeaderAndAreNeverPrinted() {
    Config config =
        ConfigLoader.parse(
            "remote_write: [{url: 'https://me:p%40ss@store/push', headers: {X-Key: hush}}]");
    RemoteWriteConfig store = config.remoteWrite().get(0);

    assertThat(store.url()).hasToString("https://store/push");
    assertThat(store.headers().get("authorization").reveal()).isEqualTo("Basic bWU6cEBzcw==");
    assertThat(config + " " + store.headers()).doesNotContain("hush", "bWU6", "p%40ss");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "remote_write: [{url: 'ftp://me:hush@store'}]",
        "remote_write: [{url: 'http://me:hush hush@store'}]",
        "remote_write: [{url: 'http://store', headers: {A: \"hush\\nB: 1\"}}]",
        "remote_write: [{url: 'http://store', headers: {A: 'hush}}]",
        "interval: ${SECRET}"
      })
  void errorsShowNoSecret(String text) {
    assertThatThrownBy(() -> ConfigLoader.parse("f", text, Map.of("SECRET", "hush")))
        .isInstanceOf(ConfigException.class)
        .hasMessageNotContaining("hush");
  }

  @Test
  void anchorsAndMergesWork() {
    Config config =
        ConfigLoader.parse(
            """
            rules:
              - &base {name: a, match: "__name__:a", by: [no, on]}
              - {<<: *base, name: b, match: "__name__:b"}
            """);

    assertThat(config.rules().get(1).name()).isEqualTo("b");
    assertThat(config.rules().get(1).requiredLabels()).containsExactly("no", "on");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          true  | rules: [{name: other, match: "b:2  a:1", by: [y, x]}]
          true  | rules: [{match: "a:1 b:2", by: [x, y], until: 2999-01-01T00:00:00Z}]
          true  | rules: [{match: "c:1", preview: true}, {match: "a:1 b:2", by: [x, y]}]
          true  | rules: [{match: "a:1 b:2", by: [x, y]}, {match: "c:1", until: 1970-01-01T00:00:01Z}]
          false | rules: [{match: "a:1 b:3", by: [x, y]}]
          false | rules: [{match: "a:1 b:2", without: [x, y]}]
          false | rules: [{match: "a:1 b:2", by: [x, y], tenant: t}]
          false | {rules: [{match: "a:1 b:2", by: [x, y]}], drop_labels: []}
          false | {rules: [{match: "a:1 b:2", by: [x, y]}], relabel_configs: [{target_label: a}]}
          """)
  void fingerprintChangesOnlyWithTheRouting(boolean same, String text) {
    long before =
        ConfigLoader.parse("rules: [{match: 'a:1 b:2', by: [x, y]}]").routingFingerprint(5_000);

    assertThat(ConfigLoader.parse(text).routingFingerprint(5_000) == before).isEqualTo(same);
  }
}
