package dev.weir.cli.importer;

import dev.weir.common.config.ConfigException;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.Value;
import dev.weir.common.yaml.YamlFile;
import java.util.List;
import java.util.Locale;

/** A product whose rules can be imported. */
public enum Peer {
  VMAGENT,
  CHRONOCTL,
  STATSD_EXPORTER;

  /**
   * What an import gives.
   *
   * @param yaml a configuration that loads, with the notes at its top as comments
   * @param notes one line for each thing that was left out or now behaves differently
   */
  public record Imported(String yaml, List<String> notes) {}

  /** Returns the name on the command line. */
  public String word() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /**
   * Converts the text of one of this peer's files.
   *
   * @throws ConfigException if it is not such a file
   */
  public Imported convert(String fileName, String text) {
    YamlFile file = new YamlFile(fileName, this::refusePlaceholders);
    List<Value> documents = file.parse(text);
    if (documents.isEmpty() && file.problems().isEmpty()) {
      file.emptyDocument().report("the file is empty", "name a file of " + word() + " rules");
    }
    Draft draft = new Draft(fileName);
    List<Fields> roots = documents.stream().map(document -> new Fields(document, draft)).toList();
    switch (this) {
      case VMAGENT -> new VmagentImporter(draft).convert(roots);
      case CHRONOCTL -> new ChronoctlImporter(draft).convert(roots);
      case STATSD_EXPORTER -> new StatsdExporterImporter(draft).convert(roots);
    }
    if (!file.problems().isEmpty()) {
      throw new ConfigException(file.problems());
    }
    return draft.finish(word());
  }

  private String refusePlaceholders(String text) {
    if (this == VMAGENT && text.matches("(?s).*%\\{\\w+}.*")) {
      throw new InvalidValueException(
          "has a %{...} placeholder", "put its value in before importing");
    }
    return text;
  }
}
