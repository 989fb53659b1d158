package dev.weir.common.yaml;

import dev.weir.common.mistake.ConfigProblem;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.Node;

/** One file being read, with the mistakes found in it so far. */
public final class YamlFile {
  private static final int MAX_ALIASES = 100_000;

  private final String name;
  private final UnaryOperator<String> expansion;
  private final Set<ConfigProblem> problems = new LinkedHashSet<>();

  /**
   * @param expansion applied to each scalar after parsing, so that its result is never YAML
   */
  public YamlFile(String name, UnaryOperator<String> expansion) {
    this.name = name;
    this.expansion = expansion;
  }

  /** Returns the file's documents that are not empty, or none after a syntax error. */
  public List<Value> parse(String text) {
    String plain = text.replace("\uFEFF", "").replace("\r\n", "\n").replace('\r', '\n');
    if (problems.addAll(SyntaxErrors.falseSpaces(name, plain))) {
      return List.of();
    }
    LoaderOptions options = new LoaderOptions();
    options.setCodePointLimit(YamlText.MAX_FILE_BYTES);
    options.setMaxAliasesForCollections(MAX_ALIASES);
    List<Value> documents = new ArrayList<>();
    try {
      for (Node root : new Yaml(options).composeAll(new StringReader(plain))) {
        documents.add(new Value(this, "", Value.lineOf(root), root));
      }
    } catch (YAMLException e) {
      problems.addAll(SyntaxErrors.explain(name, plain, e));
      return List.of();
    } catch (IllegalArgumentException e) {
      // The parser lets this out, with no position, for a malformed numeric escape.
      report(
          0,
          "",
          "a \\x, \\u or \\U escape is malformed",
          "put values with backslashes in single quotes");
      return List.of();
    }
    return documents.stream().filter(Value::isGiven).toList();
  }

  /** Returns a document with nothing in it, from which a reader takes its defaults. */
  public Value emptyDocument() {
    return new Value(this, "", 0, null);
  }

  /** Returns the mistakes in the order of their lines. */
  public List<ConfigProblem> problems() {
    return problems.stream().sorted(Comparator.comparingInt(ConfigProblem::line)).toList();
  }

  int problemCount() {
    return problems.size();
  }

  String expand(String text) {
    return expansion.apply(text);
  }

  void report(int line, String key, String fault, String fix) {
    problems.add(new ConfigProblem(name, line, key, fault, fix));
  }

  String name() {
    return name;
  }
}
