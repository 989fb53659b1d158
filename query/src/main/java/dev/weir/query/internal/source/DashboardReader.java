package dev.weir.query.internal.source;

import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.Durations;
import dev.weir.query.internal.source.FoundQuery.Kind;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Finds the queries of one Grafana dashboard or library panel, in the classic or the v2 schema. */
final class DashboardReader {
  /** What a query takes from the panel around it. */
  private record Panel(Kind kind, String owner, String plugin, long stepMillis) {}

  private final String file;
  private final Collector out;
  private final Node dashboard;
  private final String title;
  private final DashboardVariables variables;
  private final Set<Node> seen = new HashSet<>();

  DashboardReader(String file, Node dashboard, Collector out) {
    this.file = file;
    this.out = out;
    this.dashboard = dashboard;
    this.title =
        (isLibraryPanel(dashboard) ? "library panel \"" : "dashboard \"")
            + dashboard.get("title").or(dashboard.get("name")).text()
            + '"';
    this.variables = new DashboardVariables(dashboard);
  }

  static boolean accepts(Node node) {
    return node.has("panels")
        || node.has("templating")
        || (node.has("rows") && node.has("title"))
        || (node.has("elements") && node.has("layout"))
        || isLibraryPanel(node);
  }

  private static boolean isLibraryPanel(Node node) {
    return node.has("model", "type") && node.has("uid");
  }

  static boolean speaksPromQl(String plugin) {
    return plugin.isEmpty()
        || plugin.startsWith("$")
        || plugin.matches(".*(prometheus|mimir|thanos|victoriametrics(?!-logs)).*");
  }

  void read() {
    variables.queried().forEach(this::variable);
    for (Node annotation : annotations()) {
      Node body = annotation.has("spec") ? annotation.get("spec") : annotation;
      search(
          body,
          new Panel(
              Kind.ANNOTATION, title + ", annotation \"" + body.get("name").text() + '"', "", 0));
    }
    search(dashboard, new Panel(Kind.PANEL, title, "", 0));
  }

  private List<Node> annotations() {
    return dashboard.has("annotations", "list")
        ? dashboard.get("annotations", "list").items()
        : dashboard.get("annotations").items();
  }

  private void variable(Node variable) {
    seen.add(variable);
    Node query = variable.get("query");
    Node text =
        query
            .or(query.get("query"))
            .or(query.get("spec", "query"))
            .or(query.get("spec", "expr"))
            .or(query.get("spec", "__legacyStringValue"))
            .or(variable.get("definition"));
    if (speaksPromQl(plugin(query, plugin(variable, "")))) {
      String owner = title + ", variable \"" + variable.get("name").text() + '"';
      out.add(
          new FoundQuery(
              text.text(),
              Kind.VARIABLE,
              file,
              text.line(),
              owner,
              "",
              Set.of(),
              variables.values()));
    } else {
      out.skip();
    }
  }

  /** Looks everywhere, since rows, tabs and plugins all nest panels in ways of their own. */
  private void search(Node node, Panel around) {
    if (node.isScalar() || !seen.add(node)) {
      return;
    }
    Panel panel = within(node, around);
    if (isLibraryPanel(node)) {
      out.hasLibraryPanel(node.get("uid").text());
    } else if (node.has("libraryPanel", "uid")
        && !node.has("targets")
        && !node.has("libraryPanel", "model")) {
      out.usesLibraryPanel(node.get("libraryPanel", "uid").text(), file + ":" + node.line());
    }
    if (node.get("expr").isScalar()) {
      query(node, panel);
      return;
    }
    for (Node target : node.get("targets").items()) {
      if (!target.has("expr") && !speaksPromQl(plugin(target, panel.plugin()))) {
        out.skip();
      }
    }
    node.children().forEach(child -> search(child, panel));
  }

  private Panel within(Node node, Panel around) {
    String plugin = plugin(node, around.plugin());
    if (around.kind() != Kind.PANEL
        || !(node.has("targets") || node.has("data", "spec", "queries"))) {
      // A row's data source is not its panels'.
      return new Panel(
          around.kind(), around.owner(), node.has("panels") ? "" : plugin, around.stepMillis());
    }
    Node step = node.get("interval").or(node.get("data", "spec", "queryOptions", "interval"));
    String name =
        node.get("title").text().isEmpty()
            ? node.get("id").text()
            : '"' + node.get("title").text() + '"';
    Kind kind = node.has("alert", "conditions") ? Kind.ALERT : Kind.PANEL;
    return new Panel(kind, (title + ", panel " + name).strip(), plugin, millis(step.text()));
  }

  private String plugin(Node node, String inherited) {
    if (node.has("spec") && node.has("group")) {
      return node.get("group").text();
    }
    if (node.has("spec", "expr")) {
      return node.get("kind").text();
    }
    return node.has("datasource") ? variables.pluginOf(node.get("datasource")) : inherited;
  }

  private void query(Node target, Panel panel) {
    if (!speaksPromQl(panel.plugin())) {
      out.skip();
      return;
    }
    Set<String> shown = new TreeSet<>();
    Stream.of("legendFormat", "titleFormat", "textFormat")
        .forEach(key -> shown.addAll(Templates.legendLabels(target.get(key).text())));
    shown.addAll(Templates.words(target.get("tagKeys").text()));
    Variables values =
        variables.values().withSteps(panel.stepMillis(), millis(target.get("interval").text()));
    out.add(
        new FoundQuery(
            target.get("expr").text(),
            panel.kind(),
            file,
            target.get("expr").line(),
            panel.owner(),
            "",
            shown,
            values));
  }

  /** The least that a step can be; 0 where there is none, or it is not known. */
  private long millis(String step) {
    List<String> choices =
        step.startsWith("$")
            ? variables.values().choices().getOrDefault(step.replaceAll("[${}]", ""), List.of())
            : List.of(step);
    try {
      return choices.stream()
          .mapToLong(text -> Durations.parse(text.replace(">", "")).toMillis())
          .min()
          .orElse(0);
    } catch (InvalidValueException e) {
      return 0;
    }
  }
}
