package dev.weir.query.internal.source;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A part of a YAML or JSON document, with its line. Asking for what is not there gives {@link
 * #MISSING}. An alias shares its anchor's node, so nodes compare by identity.
 */
final class Node {
  static final Node MISSING = new Node(0, false, null, Map.of(), List.of());

  private final int line;
  private final boolean block;
  private final @Nullable String text;
  private final Map<String, Node> fields;
  private final List<Node> items;

  private Node(
      int line, boolean block, @Nullable String text, Map<String, Node> fields, List<Node> items) {
    this.line = line;
    this.block = block;
    this.text = text;
    this.fields = fields;
    this.items = items;
  }

  static Node scalar(int line, String text) {
    return new Node(line, false, text, Map.of(), List.of());
  }

  /** A scalar whose lines are lines of the file. */
  static Node block(int line, String text) {
    return new Node(line, true, text, Map.of(), List.of());
  }

  static Node map(int line, Map<String, Node> fields) {
    return new Node(line, false, null, fields, List.of());
  }

  static Node list(int line, List<Node> items) {
    return new Node(line, false, null, Map.of(), items);
  }

  int line() {
    return line;
  }

  /** The line of the file that has this line of the text. */
  int lineOf(int lineOfText) {
    return block ? line + lineOfText - 1 : line;
  }

  boolean isScalar() {
    return text != null;
  }

  /** Empty unless this is a scalar. */
  String text() {
    return text == null ? "" : text;
  }

  Map<String, Node> fields() {
    return fields;
  }

  List<Node> items() {
    return items;
  }

  List<Node> children() {
    return fields.isEmpty() ? items : List.copyOf(fields.values());
  }

  Node get(String... path) {
    Node node = this;
    for (String key : path) {
      node = node.fields.getOrDefault(key, MISSING);
    }
    return node;
  }

  boolean has(String... path) {
    return get(path) != MISSING;
  }

  /** This, or another if this is no scalar with some text. */
  Node or(Node other) {
    return text().isEmpty() ? other : this;
  }
}
