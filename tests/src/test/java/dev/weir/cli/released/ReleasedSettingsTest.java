package dev.weir.cli.released;

import static dev.weir.cli.released.Listing.ROOT;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.weir.cli.command.WeirCommand;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** What users have written in files and scripts is still understood. */
class ReleasedSettingsTest {
  /** SchemaCommandTest holds the first schema to the loader, and Helm enforces the second. */
  @ParameterizedTest
  @CsvSource({"keys, docs/weir.schema.json", "chart-values, helm/values.schema.json"})
  void everyReleasedKeyAndChoiceRemains(String listing, String file) throws IOException {
    JsonNode schema = new ObjectMapper().readTree(ROOT.resolve(file).toFile());
    Set<String> keys = new HashSet<>();
    addKeys(schema, schema, "", keys);

    new Listing(listing).addIfReleasing(keys).assertKeptIn(keys);
  }

  @Test
  void everyReleasedCommandAndFlagRemains() throws Exception {
    Set<String> words = new HashSet<>();
    addCommand(WeirCommand.commandLine().getCommandSpec(), words);
    addCommand(new CommandLine(dev.weir.loadtest.Main.class).getCommandSpec(), words);

    new Listing("commands").addIfReleasing(words).assertKeptIn(words);
  }

  private static void addKeys(JsonNode schema, JsonNode node, String path, Set<String> keys) {
    if (node.has("$ref")) {
      addKeys(schema, schema.at(node.get("$ref").asText().substring(1)), path, keys);
    }
    node.path("enum").forEach(choice -> keys.add(path + "=" + choice.asText()));
    for (var property : node.path("properties").properties()) {
      String key = path.isEmpty() ? property.getKey() : path + "." + property.getKey();
      keys.add(key);
      addKeys(schema, property.getValue(), key, keys);
    }
    for (String word : List.of("items", "additionalProperties")) {
      if (node.has(word)) {
        addKeys(schema, node.get(word), path, keys);
      }
    }
    for (String word : List.of("anyOf", "oneOf", "allOf")) {
      node.path(word).forEach(option -> addKeys(schema, option, path, keys));
    }
  }

  private static void addCommand(CommandSpec command, Set<String> words) {
    String name = command.qualifiedName();
    command.optionsMap().keySet().forEach(flag -> words.add(name + ": " + flag));
    command
        .subcommands()
        .forEach(
            (word, below) -> {
              words.add(name + ": " + word);
              addCommand(below.getCommandSpec(), words);
            });
  }
}
