package dev.weir.client.generate;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SpecReaderTest {
  private static final Path ROOT = Path.of(System.getProperty("weir.root"));

  private final String example = Files.readString(ROOT.resolve("examples/client/metrics.json"));
  private final String schemaText = Files.readString(ROOT.resolve("docs/metrics.schema.json"));
  private final Schema schema =
      SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_7).getSchema(schemaText);
  private final ObjectMapper json = new ObjectMapper();

  SpecReaderTest() throws IOException {}

  @Test
  void givesEveryMistakeWithItsLineAndFix() {
    String spec =
        """
        {"tags": {
          "status": {"value_type": "enum", "values": ["ok", "ok", 500]},
          "zone": {"value_type": "enum"},
          "le": {"value_type": "string"},
         },
         "metrics": [
          {"name": "a", "type": "counter", "tags": [{"tag": "staus"}]},
          {"name": "b", "type": "histogram", "tags": [{"tag": "le", "optional": "yes"}]},
          {"name": "c", "type": "gauge", "tags": [{"tag": "le"}, {"tag": "zone", "export_name": "le"}]},
          {"nmae": "d", "type": "gauge", "type": "count"}]}
        """;

    assertThatThrownBy(() -> read(spec))
        .hasMessage(
            """
            m.json:2: tags.status.values: "ok" is listed twice. Fix: remove one.
            m.json:2: tags.status.values: 500 is no text. Fix: use double quotes.
            m.json:3: tags.zone.values: an enum has 0 values. Fix: list 1 to 2000, or make the value_type "string".
            m.json:4: JSON has no comma before }. Fix: remove the comma.
            m.json:7: metrics[0].type: "counter" is unknown. Fix: did you mean "count"?
            m.json:7: metrics[0].tags[0].tag: "staus" is not defined. Fix: did you mean "status"?
            m.json:8: metrics[1].tags[0].optional: is "yes". Fix: write true or false, without quotes.
            m.json:8: metrics[1].tags[0].tag: the label le is reserved. Fix: give it another export_name.
            m.json:9: metrics[2].tags[1].tag: another of the metric's tags is also exported as le. Fix: give it another export_name.
            m.json:10: type: is also on line 10. Fix: keep one of the two.
            m.json:10: metrics[3].nmae: is not a known key. Fix: did you mean "name"?
            m.json:10: metrics[3].name: is missing. Fix: add one, such as "request_count".\
            """);
  }

  @ParameterizedTest
  @CsvSource({
    "a, gauge, a, count, true",
    "a.b, gauge, a_b, gauge, true",
    "a, count, a_total, count, true",
    "a, count, total_a, count, true",
    "a, count, a_total, gauge, true",
    "a, histogram, a_count, gauge, true",
    "a, histogram, a_count, count, false",
    "a, count, total_a, gauge, false",
  })
  void metricsThatAStoreWouldConfuseAreRefused(
      String a, String aType, String b, String bType, boolean refused) throws Exception {
    String metric = "{\"name\": \"%s\", \"type\": \"%s\"}";
    String spec =
        ("{\"metrics\": [" + metric + ",\n" + metric + "]}").formatted(a, aType, b, bType);
    if (refused) {
      assertThatThrownBy(() -> read(spec))
          .hasMessageContainingAll("m.json:2:", "\"" + a + "\" on line 1");
    } else {
      assertThat(read(spec).metrics()).hasSize(2);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsWhatWindowsSaves(String encoding) throws Exception {
    byte[] saved = ("\uFEFF" + example.replace("\n", "\r\n")).getBytes(encoding);

    assertThat(SpecReader.read("m.json", saved)).isEqualTo(read(example));
  }

  @Test
  void doesNotGuessAnEncoding() {
    assertThatThrownBy(() -> SpecReader.read("m.json", "{\n\"é\"".getBytes(ISO_8859_1)))
        .hasMessage("m.json:2: this is not UTF-8 text. Fix: save the file as UTF-8.");
  }

  @Test
  void depthIsBounded() {
    assertThatThrownBy(() -> read("[".repeat(100_000))).isInstanceOf(SpecException.class);
  }

  @Test
  void damagedSpecIsRefusedWithALineOrElseIsValidByTheSchema() throws IOException {
    var random = new Random(1);
    int accepted = 0;
    for (int run = 0; run < 2000; run++) {
      int at = random.nextInt(example.length());
      String insert =
          List.of("", "\"", "\\", ",", "}", "]", "x", "0", "null").get(random.nextInt(9));
      String damaged =
          new StringBuilder(example).replace(at, at + random.nextInt(4), insert).toString();
      try {
        Generator.sources(read(damaged), "p");
        assertThat(schema.validate(json.readTree(damaged))).as(damaged).isEmpty();
        accepted++;
      } catch (SpecException e) {
        assertThat(e.getMessage().lines()).allMatch(line -> line.matches("m.json:\\d+: .*Fix: .*"));
      }
    }
    assertThat(accepted).isBetween(50, 1000);
  }

  @Test
  void tagThatTheMetricsNameWouldReplaceIsAMistake() {
    String spec =
        """
        {"tags": {"__name__": {"value_type": "string"}},
         "metrics": [{"name": "hits", "type": "count", "tags": [{"tag": "__name__"}]}]}
        """;

    assertThatThrownBy(() -> read(spec))
        .hasMessageStartingWith("m.json:2: metrics[0].tags[0].tag: the label __name__");
  }

  @Test
  void schemaHasTheReadersKeys() throws IOException {
    JsonNode tree = json.readTree(schemaText);
    Map.of(
            "", SpecReader.ROOT_KEYS,
            "/definitions/namespace", SpecReader.NAMESPACE_KEYS,
            "/definitions/tag", SpecReader.TAG_KEYS,
            "/definitions/metric", SpecReader.METRIC_KEYS,
            "/definitions/tag_reference", SpecReader.TAG_USE_KEYS)
        .forEach(
            (path, keys) ->
                assertThat(tree.at(path + "/properties").fieldNames())
                    .toIterable()
                    .filteredOn(key -> !key.startsWith("$"))
                    .containsExactlyInAnyOrderElementsOf(keys));
    assertThat(schema.validate(json.readTree(example.replace("\"values\"", "\"$comment\""))))
        .isNotEmpty();
  }

  private static Spec read(String text) throws SpecException {
    return SpecReader.read("m.json", text.getBytes(UTF_8));
  }
}
