package dev.weir.cli.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.weir.common.config.ConfigLoader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.yaml.snakeyaml.Yaml;

/** After adding a key, run this test with {@code -Dweir.update=true} to rewrite both files. */
class SchemaCommandTest {
  private static final Path DOCS = Path.of(System.getProperty("weir.root"), "docs");
  private static final String KEYS_HEADING = "## Keys\n";
  // Defaults of one word that describe, and cannot be written in the file.
  private static final List<String> NOT_VALUES = List.of("all", "any", "anyone");
  private static final ObjectMapper JSON = new ObjectMapper();

  @Test
  void publishedSchemaIsCurrent() throws IOException {
    assertCurrent(DOCS.resolve("weir.schema.json"), SchemaCommand.json());
  }

  @Test
  void manualListsEveryKey() throws IOException {
    Path page = DOCS.resolve("configuration.md");
    String text = Files.readString(page);
    String prose = text.substring(0, text.indexOf(KEYS_HEADING) + KEYS_HEADING.length());

    assertCurrent(page, prose + tables(JSON.readTree(SchemaCommand.json())));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          true  | {interval: 1m30s, flush_delay: 0, limits: {max_request_bytes: 4MiB, max_labels: "${N:9}"}}
          true  | {listen: null, rules: null, external_labels: {shard: 1}}
          true  | rules: [{match: "a:b", aggregate: p99.9}, {match: "a:c", aggregate: [min, max]}]
          true  | relabel_configs: [{action: labeldrop, regex: a}]
          false | intervall: 10s
          false | interval: 10
          false | interval: soon
          false | limits: {max_labels: 0}
          false | limits: {max_request_bytes: lots}
          false | remote_write: [{name: a}]
          false | rules: [{action: dorp}]
          false | rules: [{aggregate: [avg]}]
          false | rules: [{mtach: "a:b"}]
          false | drop_labels: pod
          """)
  void schemaAndLoaderAgree(boolean valid, String yaml) throws IOException {
    assertThat(schemaErrors(yaml).isEmpty()).isEqualTo(valid);
    assertThat(catchThrowable(() -> ConfigLoader.parse("f", yaml, Map.of())) == null)
        .isEqualTo(valid);
  }

  @ParameterizedTest
  @CsvSource({
    "configuration.md",
    "rules.md",
    "security.md",
    "scraping.md",
    "pod-metadata.md",
    "gateway.md",
    "query-limits.md"
  })
  void examplesInTheManualLoadAndFitTheSchema(String page) throws IOException {
    List<String> examples =
        Pattern.compile("(?s)```yaml\n(.*?)```")
            .matcher(Files.readString(DOCS.resolve(page)))
            .results()
            .map(block -> block.group(1))
            .toList();

    assertThat(examples).isNotEmpty();
    for (String yaml : examples) {
      ConfigLoader.parse(page, yaml, Map.of("TOKEN", "t"));
      assertThat(schemaErrors(yaml)).as(yaml).isEmpty();
    }
  }

  private static List<?> schemaErrors(String yaml) throws IOException {
    Schema schema =
        SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_7)
            .getSchema(SchemaCommand.json());
    // Editors read YAML 1.2, in which a time and the word off are text.
    String quoted = yaml.replaceAll("(?m): (off|\\d{4}-\\d\\d-\\d\\dT[\\d:]+Z)", ": '$1'");
    JsonNode document = JSON.valueToTree(new Yaml().load(quoted));
    return schema.validate(document);
  }

  private static void assertCurrent(Path file, String expected) throws IOException {
    if (Boolean.getBoolean("weir.update")) {
      Files.writeString(file, expected);
    }
    assertThat(Files.readString(file))
        .as("%s; -Dweir.update=true rewrites it", file)
        .isEqualTo(expected);
  }

  private static String tables(JsonNode schema) {
    String header = "\n| key | default | meaning |\n|---|---|---|\n";
    StringBuilder top = new StringBuilder(header);
    StringBuilder sections = new StringBuilder();
    for (Map.Entry<String, JsonNode> key : schema.get("properties").properties()) {
      String rows = rowsBelow("", key.getValue());
      if (rows.isEmpty()) {
        top.append(row(key.getKey(), key.getValue(), false));
      } else {
        sections.append("\n### `").append(key.getKey()).append("`\n\n");
        sections.append(key.getValue().has("items") ? "A list. " : "");
        sections.append(key.getValue().get("description").asText()).append('\n');
        sections.append(
            key.getKey().equals("output_relabel_configs")
                ? "Its keys are those of `relabel_configs`.\n"
                : header + rows);
      }
    }
    return top.append(sections).toString();
  }

  private static String rowsBelow(String prefix, JsonNode schema) {
    JsonNode mapping = schema.has("items") ? schema.get("items") : schema;
    StringBuilder rows = new StringBuilder();
    for (Map.Entry<String, JsonNode> key : mapping.path("properties").properties()) {
      String path = prefix + key.getKey();
      rows.append(
          row(path, key.getValue(), words(mapping.path("required")).contains(key.getKey())));
      if (!path.endsWith("relabel_configs")) {
        rows.append(rowsBelow(path + (key.getValue().has("items") ? "[]." : "."), key.getValue()));
      }
    }
    return rows.toString();
  }

  private static String row(String path, JsonNode schema, boolean required) {
    String[] parts = schema.get("description").asText().replace("|", "\\|").split(" Default: ", 2);
    String fallback =
        parts.length > 1 ? parts[1].replaceFirst("\\.$", "") : required ? "required" : "";
    List<String> choices = words(schema.at("/anyOf/0/enum"));
    String meaning =
        parts[0] + (choices.isEmpty() ? "" : " One of `" + String.join("`, `", choices) + "`.");
    if (path.endsWith("relabel_configs")) {
      meaning += " Its keys are those of [`relabel_configs`](#relabel_configs).";
    }
    boolean literal =
        parts.length > 1 && fallback.matches("[^ ]+|[\\[{].*") && !NOT_VALUES.contains(fallback);
    return "| `%s` | %s | %s |\n"
        .formatted(path, literal ? "`" + fallback + "`" : fallback, meaning);
  }

  private static List<String> words(JsonNode array) {
    List<String> words = new ArrayList<>();
    array.forEach(word -> words.add(word.asText()));
    return words;
  }
}
