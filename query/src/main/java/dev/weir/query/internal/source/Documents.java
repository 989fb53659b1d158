package dev.weir.query.internal.source;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/** Parses YAML and JSON to {@link Node}s. Tags mean nothing here, so no text makes an object. */
final class Documents {
  private static final int MAX_NESTING = 200;
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(
              JsonReadFeature.ALLOW_TRAILING_COMMA,
              JsonReadFeature.ALLOW_JAVA_COMMENTS,
              JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxNestingDepth(MAX_NESTING).build())
          .build();

  private final IntUnaryOperator lineInFile;
  private final IdentityHashMap<org.yaml.snakeyaml.nodes.Node, Node> converted =
      new IdentityHashMap<>();

  private Documents(IntUnaryOperator lineInFile) {
    this.lineInFile = lineInFile;
  }

  /** The documents of a text, whose lines may be others in the file that holds it. */
  static List<Node> parse(String text, IntUnaryOperator lineInFile) throws IOException {
    Documents documents = new Documents(lineInFile);
    String body = text.startsWith("\ufeff") ? text.substring(1) : text;
    if (!looksLikeJson(body)) {
      return documents.yaml(body);
    }
    try {
      return documents.json(body);
    } catch (IOException notJson) {
      try {
        return documents.yaml(body);
      } catch (IOException notYaml) {
        throw notJson;
      }
    }
  }

  static List<Node> parseJson(String text, int line) throws IOException {
    return new Documents(unused -> line).json(text);
  }

  private static boolean looksLikeJson(String text) {
    String start = text.stripLeading();
    return start.startsWith("{") || start.startsWith("[") || start.startsWith("//");
  }

  private List<Node> json(String text) throws IOException {
    try (JsonParser in = JSON.createParser(text)) {
      List<Node> roots = new ArrayList<>();
      while (in.nextToken() != null) {
        roots.add(json(in));
      }
      return roots;
    } catch (JsonProcessingException e) {
      int line = e.getLocation() == null ? 1 : e.getLocation().getLineNr();
      throw new IOException(
          "it is not JSON at line "
              + lineInFile.applyAsInt(line)
              + ": "
              + e.getOriginalMessage().replaceFirst("(?s) \\((start marker|for ).*", ""),
          e);
    }
  }

  private Node json(JsonParser in) throws IOException {
    int line = lineInFile.applyAsInt(in.currentTokenLocation().getLineNr());
    if (in.currentToken() == JsonToken.START_OBJECT) {
      Map<String, Node> fields = new LinkedHashMap<>();
      while (in.nextToken() != JsonToken.END_OBJECT) {
        String key = in.currentName();
        in.nextToken();
        put(fields, key, json(in));
      }
      return Node.map(line, fields);
    } else if (in.currentToken() == JsonToken.START_ARRAY) {
      List<Node> items = new ArrayList<>();
      while (in.nextToken() != JsonToken.END_ARRAY) {
        items.add(json(in));
      }
      return Node.list(line, items);
    }
    return in.currentToken() == JsonToken.VALUE_NULL
        ? Node.MISSING
        : Node.scalar(line, in.getText());
  }

  private List<Node> yaml(String text) throws IOException {
    LoaderOptions options = new LoaderOptions();
    options.setCodePointLimit(Integer.MAX_VALUE);
    options.setNestingDepthLimit(MAX_NESTING);
    options.setMaxAliasesForCollections(Integer.MAX_VALUE);
    options.setTagInspector(tag -> true);
    try {
      List<Node> roots = new ArrayList<>();
      for (var root : new Yaml(options).composeAll(new StringReader(text))) {
        roots.add(yaml(root));
      }
      return roots;
    } catch (MarkedYAMLException e) {
      int line = e.getProblemMark() == null ? 1 : e.getProblemMark().getLine() + 1;
      throw new IOException(
          "it is not YAML at line " + lineInFile.applyAsInt(line) + ": " + e.getProblem(), e);
    } catch (YAMLException e) {
      throw new IOException("it is not YAML: " + e.getMessage(), e);
    }
  }

  private Node yaml(org.yaml.snakeyaml.nodes.Node node) {
    int line = node.getStartMark().getLine() + 1;
    if (node instanceof ScalarNode scalar) {
      boolean block =
          scalar.getScalarStyle() == DumperOptions.ScalarStyle.LITERAL
              || scalar.getScalarStyle() == DumperOptions.ScalarStyle.FOLDED;
      return node.getTag().equals(Tag.NULL)
          ? Node.MISSING
          : block
              ? Node.block(lineInFile.applyAsInt(line + 1), scalar.getValue())
              : Node.scalar(lineInFile.applyAsInt(line), scalar.getValue());
    }
    // A node that holds itself finds the placeholder.
    Node known = converted.putIfAbsent(node, Node.MISSING);
    if (known != null) {
      return known;
    }
    Node made =
        node instanceof SequenceNode list
            ? Node.list(
                lineInFile.applyAsInt(line), list.getValue().stream().map(this::yaml).toList())
            : Node.map(lineInFile.applyAsInt(line), fields((MappingNode) node));
    converted.put(node, made);
    return made;
  }

  private Map<String, Node> fields(MappingNode map) {
    Map<String, Node> fields = new LinkedHashMap<>();
    List<Node> merged = new ArrayList<>();
    for (NodeTuple field : map.getValue()) {
      Node value = yaml(field.getValueNode());
      if (field.getKeyNode().getTag().equals(Tag.MERGE)) {
        merged.add(value);
        merged.addAll(value.items());
      } else {
        put(fields, yaml(field.getKeyNode()).text(), value);
      }
    }
    merged.forEach(defaults -> defaults.fields().forEach(fields::putIfAbsent));
    return fields;
  }

  /** A repeated key, as when files were joined, keeps both values so that no query is lost. */
  private static void put(Map<String, Node> fields, String key, Node value) {
    Node earlier = fields.put(key, value);
    if (earlier != null) {
      fields.put(key + "#" + fields.size(), earlier);
    }
  }
}
