package dev.weir.common.yaml;

import dev.weir.common.mistake.InvalidValueException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/** A place in a file and what is written there, if anything. */
public final class Value {
  private static final int MAX_SHOWN_CHARS = 80;
  private static final int MAX_MERGES = 64;

  private final YamlFile file;
  private final String path;
  private final int line;
  private final @Nullable Node node;

  Value(YamlFile file, String path, int line, @Nullable Node node) {
    this.file = file;
    this.path = path;
    this.line = line;
    this.node = node;
  }

  static int lineOf(Node node) {
    return node.getStartMark().getLine() + 1;
  }

  public String path() {
    return path;
  }

  public String fileName() {
    return file.name();
  }

  public int line() {
    return line;
  }

  /** A key with nothing after it is as good as left out. */
  public boolean isGiven() {
    return node != null && !(node instanceof ScalarNode && node.getTag().equals(Tag.NULL));
  }

  public boolean isList() {
    return node instanceof SequenceNode;
  }

  public boolean isMapping() {
    return node instanceof MappingNode;
  }

  /** Records a mistake at this place. */
  public void report(String fault, String fix) {
    file.report(line, path, fault, fix);
  }

  /** Returns a list's items; anything else is an empty list. */
  public List<Value> items() {
    List<Value> items = new ArrayList<>();
    if (node instanceof SequenceNode list) {
      for (Node item : list.getValue()) {
        items.add(new Value(file, path + "[" + items.size() + "]", lineOf(item), item));
      }
    }
    return items;
  }

  /** Returns a mapping's entries, those merged in by {@code <<} too, and reports repeated keys. */
  public Map<String, Value> entries() {
    Map<String, Value> entries = new LinkedHashMap<>();
    List<Node> sources = new ArrayList<>();
    if (node instanceof MappingNode) {
      sources.add(node);
    }
    for (int i = 0; i < sources.size(); i++) {
      if (i > MAX_MERGES || !(sources.get(i) instanceof MappingNode mapping)) {
        report("\"<<\" cannot merge this", "merge an anchor of another mapping, as in <<: *common");
        break;
      }
      ownEntries(mapping, sources).forEach(entries::putIfAbsent);
    }
    return entries;
  }

  private Map<String, Value> ownEntries(MappingNode mapping, List<Node> merged) {
    Map<String, Value> own = new LinkedHashMap<>();
    for (NodeTuple entry : mapping.getValue()) {
      Node content = entry.getValueNode();
      if (!(entry.getKeyNode() instanceof ScalarNode key)) {
        file.report(
            lineOf(entry.getKeyNode()), path, "a key is not a plain word", "check the braces");
      } else if (key.getTag().equals(Tag.MERGE)) {
        merged.addAll(content instanceof SequenceNode list ? list.getValue() : List.of(content));
      } else {
        Value value = new Value(file, pathOf(key.getValue()), lineOf(key), content);
        Value earlier = own.putIfAbsent(key.getValue(), value);
        if (earlier != null) {
          value.report("is already set on line " + earlier.line, "keep one of the two");
        }
      }
    }
    return own;
  }

  /** Returns the place of a key that this mapping lacks. */
  Value absent(String key) {
    return new Value(file, pathOf(key), line, null);
  }

  YamlFile file() {
    return file;
  }

  private String pathOf(String key) {
    // Without a space after the colon, YAML takes a secret for a part of its key.
    String shown =
        shorten(key.replaceFirst("(?is)(token|password|authorization)([:= ]).+", "$1$2..."));
    return path.isEmpty() ? shown : path + "." + shown;
  }

  /** Parses a scalar, or reports why not and returns null. */
  <T> @Nullable T parse(Function<String, T> parser, boolean secret) {
    if (!(node instanceof ScalarNode scalar)) {
      report(
          "is " + shape() + ", but takes a single value",
          "write one value, in quotes if it starts with { or [");
      return null;
    }
    if (!scalar.getTag().startsWith(Tag.PREFIX)) {
      report("starts with \"!\", which YAML reads as a tag", "put the value in quotes");
      return null;
    }
    String written = scalar.getValue();
    try {
      return parser.apply(file.expand(written));
    } catch (InvalidValueException e) {
      // What a variable holds may be a secret, so the reference is shown in its place.
      report((secret ? "the value" : '"' + shorten(written) + '"') + " " + e.fault(), e.fix());
      return null;
    }
  }

  String shape() {
    return isList() ? "a list" : isMapping() ? "a mapping" : isGiven() ? "a single value" : "empty";
  }

  private static String shorten(String text) {
    String oneLine = text.replaceAll("\\p{Cntrl}", " ");
    return oneLine.length() > MAX_SHOWN_CHARS
        ? oneLine.substring(0, MAX_SHOWN_CHARS) + "..."
        : oneLine;
  }
}
