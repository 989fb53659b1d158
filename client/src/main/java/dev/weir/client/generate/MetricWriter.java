package dev.weir.client.generate;

import dev.weir.client.generate.Spec.TagUse;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes the class of a metric. */
final class MetricWriter {
  private final Spec.Metric metric;
  private final JavaSource out;
  private final String kind;
  private final String seriesType;
  private final List<Parameter> tags = new ArrayList<>();

  private record Parameter(String type, String name, boolean optional) {
    String declaration() {
      return (optional ? "@Nullable " : "") + type + " " + name;
    }
  }

  private MetricWriter(String packageName, Spec.Metric metric, Map<String, String> enums) {
    this.metric = metric;
    out = new JavaSource(packageName);
    kind = metric.type().name().toLowerCase(Locale.ROOT);
    seriesType =
        switch (metric.type()) {
          case COUNT -> "Counter";
          case GAUGE -> "Gauge";
          case HISTOGRAM -> "Histogram";
        };
    Map<String, String> names = JavaNames.parameters(exportNames());
    for (TagUse use : metric.tags()) {
      String type = enums.getOrDefault(use.tag().name(), "String");
      tags.add(
          new Parameter(type, Objects.requireNonNull(names.get(use.exportName())), use.optional()));
    }
  }

  /** {@code enums} has the type of each enum tag, by the tag's name. */
  static String write(
      String packageName, String name, Spec.Metric metric, Map<String, String> enums) {
    return new MetricWriter(packageName, metric, enums).writeClass(name);
  }

  private String writeClass(String name) {
    for (String type : new TreeSet<>(List.of(seriesType, "Metric", "MetricsClient"))) {
      out.line("import dev.weir.client." + type + ";");
    }
    if (tags.stream().anyMatch(Parameter::optional)) {
      out.line("import dev.weir.client.Nullable;");
    }
    out.line("import java.util.List;").blank();
    writeSummary();
    out.open("public final class " + name);
    writeDefinition();
    out.blank().line("private " + name + "() {}");
    writeRecordMethods();
    writeBindMethods();
    if (!tags.isEmpty()) {
      writeSearch();
    }
    return out.close().toString();
  }

  private void writeSummary() {
    String facts = "The " + kind + " " + JavaSource.prose(metric.dottedName()) + ".";
    String optional =
        tags.stream()
            .filter(Parameter::optional)
            .map(Parameter::name)
            .collect(Collectors.joining(", "));
    if (!optional.isEmpty()) {
      facts += " Pass null to leave out an optional tag: " + optional + ".";
    }
    String description = JavaSource.prose(metric.description());
    if (description.isEmpty()) {
      out.javadoc(facts);
    } else {
      out.javadoc(description, facts);
    }
  }

  private void writeDefinition() {
    List<String> arguments =
        List.of(
            listOf(metric.path()), JavaSource.literal(metric.description()), listOf(exportNames()));
    out.line("private static final Metric<" + seriesType + "> METRIC =").indent().indent();
    out.list("Metric." + kind + "(", arguments, ");").outdent().outdent();
    if (tags.isEmpty()) {
      out.line("private static final " + seriesType + " SERIES = METRIC.bind();");
    }
  }

  private void writeRecordMethods() {
    writeRecordMethods(tags, "");
    List<Parameter> required = tags.stream().filter(tag -> !tag.optional()).toList();
    if (required.size() < tags.size()) {
      writeRecordMethods(required, ", without the optional tags");
    }
  }

  private void writeRecordMethods(List<Parameter> given, String remark) {
    switch (metric.type()) {
      case COUNT -> {
        writeRecord("Adds one" + remark, given, "");
        writeRecord("Adds a value, which must not be negative" + remark, given, "long");
      }
      case GAUGE -> writeRecord("Sets the gauge" + remark, given, "double");
      case HISTOGRAM -> writeRecord("Adds a measurement" + remark, given, "double");
    }
  }

  private void writeRecord(String summary, List<Parameter> given, String valueType) {
    var parameters = new ArrayList<>(declarations(given));
    if (!valueType.isEmpty()) {
      parameters.add(valueType + " value");
    }
    openMethod(summary + ".", "public static void record", parameters);
    String call = ".record(" + (valueType.isEmpty() ? "" : "value") + ");";
    if (tags.isEmpty()) {
      out.line("SERIES" + call);
    } else {
      var arguments = tags.stream().map(tag -> given.contains(tag) ? tag.name() : "null").toList();
      out.list("series(", arguments, ")" + call);
    }
    out.close();
  }

  private void writeBindMethods() {
    String method = "public static " + seriesType + " bind";
    openMethod(
        "Looks the tags up once, for a hot loop. The series is never let go.",
        method,
        declarations(tags));
    out.list("return METRIC.bind(", names(), ");").close();
    openMethod(
        "Binds the tags in a client other than the process's.",
        method,
        prepend("MetricsClient client", declarations(tags)));
    out.list("return METRIC.bindIn(", prepend("client", names()), ");").close();
  }

  private void writeSearch() {
    out.blank().list("private static " + seriesType + " series(", declarations(tags), ") {");
    out.indent();
    var matches = new ArrayList<String>();
    for (Parameter tag : tags) {
      String start = matches.isEmpty() ? "int hash = Metric.hash(0, " : "hash = Metric.hash(hash, ";
      out.line(start + tag.name() + ");");
      matches.add("entry.has(" + matches.size() + ", " + tag.name() + ")");
    }
    out.open("for (var entry = METRIC.first(hash); entry != null; entry = entry.next())");
    out.openIf(matches).line("return entry.series();").close().close();
    out.open("if (METRIC.isFull())").line("return METRIC.overflow();").close();
    out.list("return METRIC.create(", names(), ");");
    out.close();
  }

  private void openMethod(String summary, String method, List<String> parameters) {
    out.blank().javadoc(summary).list(method + "(", parameters, ") {").indent();
  }

  private List<String> exportNames() {
    return metric.tags().stream().map(TagUse::exportName).toList();
  }

  private List<String> names() {
    return tags.stream().map(Parameter::name).toList();
  }

  private static List<String> declarations(List<Parameter> parameters) {
    return parameters.stream().map(Parameter::declaration).toList();
  }

  private static List<String> prepend(String first, List<String> rest) {
    return Stream.concat(Stream.of(first), rest.stream()).toList();
  }

  private static String listOf(List<String> texts) {
    return texts.stream()
        .map(JavaSource::literal)
        .collect(Collectors.joining(", ", "List.of(", ")"));
  }
}
