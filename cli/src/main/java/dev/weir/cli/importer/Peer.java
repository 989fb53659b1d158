package dev.weir.cli.importer;

import dev.weir.common.config.ConfigException;
import dev.weir.common.mistake.ConfigProblem;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.Value;
import dev.weir.common.yaml.YamlFile;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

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

  /** One file to import. */
  public record Input(Peer peer, String fileName, String text) {}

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
    return convertAll(List.of(new Input(this, fileName, text)));
  }

  /**
   * Converts several files, of one product or more, into one configuration.
   *
   * @throws ConfigException if any is not a file of its product
   */
  public static Imported convertAll(List<Input> inputs) {
    Draft draft = new Draft(inputs.stream().map(Input::fileName).toList());
    // None of these products touches a series, or removes a label, unless it is asked to.
    draft.set("unmatched", "pass");
    draft.set("drop_labels", List.of());
    List<YamlFile> files = new ArrayList<>();
    Map<Peer, List<Fields>> roots = new LinkedHashMap<>();
    for (Input input : inputs) {
      YamlFile file = new YamlFile(input.fileName(), input.peer()::refusePlaceholders);
      files.add(file);
      List<Fields> ofPeer = roots.computeIfAbsent(input.peer(), peer -> new ArrayList<>());
      input.peer().parse(file, input.text()).forEach(root -> ofPeer.add(new Fields(root, draft)));
    }
    roots.forEach(
        (peer, documents) -> {
          switch (peer) {
            case VMAGENT -> new VmagentImporter(draft).convert(documents, roots.size() == 1);
            case CHRONOCTL -> new ChronoctlImporter(draft).convert(documents);
            case STATSD_EXPORTER -> new StatsdExporterImporter(draft).convert(documents);
          }
        });
    List<ConfigProblem> problems =
        files.stream().flatMap(file -> file.problems().stream()).toList();
    if (!problems.isEmpty()) {
      throw new ConfigException(problems);
    }
    return draft.finish(
        roots.keySet().stream().map(Peer::word).collect(Collectors.joining(" and ")));
  }

  private List<Value> parse(YamlFile file, String text) {
    List<Value> documents = file.parse(text);
    if (documents.isEmpty() && file.problems().isEmpty()) {
      file.emptyDocument().report("the file is empty", "name a file of " + word() + " rules");
    }
    return documents;
  }

  private String refusePlaceholders(String text) {
    if (this == VMAGENT && text.matches("(?s).*%\\{\\w+}.*")) {
      throw new InvalidValueException(
          "has a %{...} placeholder", "put its value in before importing");
    }
    return text;
  }
}
