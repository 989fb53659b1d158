package dev.weir.query.internal.source;

import dev.weir.query.internal.source.FoundQuery.Kind;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds the queries of a YAML or JSON file. Rules and dashboards are known by their shape at any
 * depth, so it does not matter which list, Kubernetes object or API answer is around them.
 */
final class DocumentReader {
  private static final int MAX_EMBEDDING = 3;
  private static final int TREE_BYTES_PER_CHAR = 32;
  private static final Pattern HOLDS_QUERIES =
      Pattern.compile("\\b(?:expr|templating|libraryPanel|gateway_queries)[\"']?\\s*:");

  private final String file;
  private final Collector out;
  private final Set<Node> seen = new HashSet<>();
  private int embedding;

  DocumentReader(String file, Collector out) {
    this.file = file;
    this.out = out;
  }

  static boolean mayHoldQueries(String text) {
    return HOLDS_QUERIES.matcher(text).find();
  }

  void read(String text, IntUnaryOperator lineInFile) {
    if (text.length() > Runtime.getRuntime().maxMemory() / TREE_BYTES_PER_CHAR) {
      out.unread(file, "it is too large for this heap; split it", "");
      return;
    }
    try {
      Documents.parse(text, lineInFile).forEach(this::search);
    } catch (IOException e) {
      out.unread(file, String.valueOf(e.getMessage()), text);
    }
  }

  private void search(Node node) {
    if (!seen.add(node)) {
      return;
    }
    if (node.isScalar()) {
      embedded(node);
    } else if (RecordingReader.accepts(node)) {
      RecordingReader.read(file, node, out);
    } else if (node.get("expr").isScalar()) {
      rule(
          node,
          node.get("expr"),
          node.get("alert").or(node.get("record")).text(),
          node.has("alert"));
    } else if (node.has("query") && node.get("type").text().matches("alerting|recording")) {
      rule(
          node,
          node.get("query"),
          node.get("name").text(),
          node.get("type").text().equals("alerting"));
    } else if (node.get("data").items().stream().anyMatch(query -> query.has("model"))) {
      grafanaRule(node);
    } else if (node.get("alert").isScalar() || node.get("record").isScalar()) {
      out.unread(file + ":" + node.line(), "a rule has no expr", "");
    } else if (DashboardReader.accepts(node)) {
      new DashboardReader(file, node, out).read();
    } else {
      if (node.has("gzipJson")
          || node.get("binaryData").fields().keySet().stream()
              .anyMatch(key -> key.matches(".*\\.(json|ya?ml).*"))) {
        out.unread(file + ":" + node.line(), "it holds an encoded file; give that file itself", "");
      }
      node.children().forEach(this::search);
    }
  }

  /** A file within the file, as in a ConfigMap. */
  private void embedded(Node scalar) {
    String text = scalar.text();
    if (embedding == MAX_EMBEDDING || !mayHoldQueries(text)) {
      return;
    }
    embedding++;
    try {
      Documents.parse(text, scalar::lineOf).forEach(this::search);
    } catch (IOException e) {
      out.unread(file + ":" + scalar.line(), String.valueOf(e.getMessage()), text);
    }
    embedding--;
  }

  private void rule(Node rule, Node query, String name, boolean alert) {
    if (name.isEmpty()) {
      out.add(
          new FoundQuery(
              query.text(),
              Kind.OTHER,
              file,
              query.line(),
              "query",
              "",
              Set.of(),
              Variables.UNDEFINED));
      return;
    }
    Kind kind = alert ? Kind.ALERT : Kind.RECORDING;
    String owner = kind.noun() + " " + name;
    List<Node> templates = alert ? templates(rule) : List.of();
    out.add(
        new FoundQuery(
            query.text(),
            kind,
            file,
            query.line(),
            owner,
            name,
            Templates.alertLabels(templates),
            Variables.NONE));
    for (Node template : templates) {
      for (String text : Templates.queries(template.text())) {
        out.add(
            new FoundQuery(
                text,
                Kind.OTHER,
                file,
                template.line(),
                "template of " + owner,
                "",
                Set.of(),
                Variables.UNDEFINED));
      }
    }
  }

  private void grafanaRule(Node rule) {
    String records = rule.get("record", "metric").text();
    Kind kind = records.isEmpty() ? Kind.ALERT : Kind.RECORDING;
    String owner = "Grafana " + kind.noun() + " \"" + rule.get("title").text() + '"';
    for (Node query : rule.get("data").items()) {
      Node model = query.get("model");
      String plugin = model.get("datasource", "type").text();
      if (model.has("expr") && DashboardReader.speaksPromQl(plugin)) {
        Node text = model.get("expr");
        out.add(
            new FoundQuery(
                text.text(),
                kind,
                file,
                text.line(),
                owner,
                records,
                Templates.alertLabels(templates(rule)),
                Variables.UNDEFINED));
      } else if (!plugin.equals("__expr__") && !model.has("expression")) {
        out.skip();
      }
    }
  }

  private static List<Node> templates(Node rule) {
    return Stream.of("labels", "annotations")
        .flatMap(key -> rule.get(key).children().stream())
        .toList();
  }
}
