package dev.weir.client.generate;

import static dev.weir.client.generate.Mistakes.quote;

import dev.weir.client.internal.PrometheusNames;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Checks a spec's JSON, and turns it into a {@link Spec}. */
final class SpecReader {
  static final List<String> ROOT_KEYS = List.of("tags", "metrics", "namespaces", "description");
  static final List<String> NAMESPACE_KEYS = List.of("metrics", "namespaces", "description");
  static final List<String> TAG_KEYS =
      List.of("value_type", "values", "export_name", "description");
  static final List<String> METRIC_KEYS = List.of("name", "type", "tags", "description");
  static final List<String> TAG_USE_KEYS = List.of("tag", "export_name", "optional");

  // Well within what file systems and class files can hold.
  private static final int MAX_NAME_CHARS = 200;
  private static final int MAX_TEXT_CHARS = 10_000;
  private static final int MAX_ENUM_VALUES = 2000;
  private static final int MAX_TAGS = 100;

  private final Mistakes mistakes;
  private final Map<String, Spec.Tag> tags = new TreeMap<>();
  private final List<Spec.Metric> metrics = new ArrayList<>();
  private final Map<String, String> ownersOfPaths = new HashMap<>();
  private final Map<String, String> ownersOfNames = new HashMap<>();

  private SpecReader(Mistakes mistakes) {
    this.mistakes = mistakes;
  }

  /** The result is sorted, so that the order of a file's entries does not matter. */
  static Spec read(String file, byte[] bytes) throws SpecException {
    var mistakes = new Mistakes(file);
    var reader = new SpecReader(mistakes);
    var root = new Fields(JsonParser.parse(bytes, mistakes), "", ROOT_KEYS, mistakes);
    root.named("tags").forEach(reader::readTag);
    reader.readNamespace(root, List.of());
    mistakes.throwIfAny();
    reader.metrics.sort(Comparator.comparing(Spec.Metric::dottedName));
    return new Spec(List.copyOf(reader.tags.values()), reader.metrics);
  }

  private void readTag(Json.Member member) {
    String path = "tags." + member.key();
    checkName(member.key(), member.line(), path);
    var tag = new Fields(member.value(), path, TAG_KEYS, mistakes);
    String type = tag.choice("value_type", List.of("enum", "string")).orElse("");
    List<Json> values = tag.items("values");
    if (type.equals("enum") && (values.isEmpty() || values.size() > MAX_ENUM_VALUES)) {
      String fix = "list 1 to " + MAX_ENUM_VALUES + ", or make the value_type \"string\"";
      tag.mistake("values", "an enum has " + values.size() + " values", fix);
    } else if (type.equals("string") && !values.isEmpty()) {
      tag.mistake("values", "a string tag takes any value", "remove these, or make it an \"enum\"");
    }
    String exportName = name(tag, "export_name").orElse(member.key());
    List<String> texts = readValues(values, tag.path("values"));
    tags.put(member.key(), new Spec.Tag(member.key(), exportName, description(tag), texts));
  }

  private List<String> readValues(List<Json> values, String path) {
    var texts = new LinkedHashSet<String>();
    for (Json value : values) {
      if (!(value instanceof Json.Text text)) {
        mistakes.add(value.line(), path, value.describe() + " is no text", "use double quotes");
      } else if (text.text().length() > MAX_NAME_CHARS) {
        mistakes.add(
            value.line(), path, value.describe() + " is too long", shorten(MAX_NAME_CHARS));
      } else if (!texts.add(text.text())) {
        mistakes.add(value.line(), path, value.describe() + " is listed twice", "remove one");
      }
    }
    return List.copyOf(texts);
  }

  private void readNamespace(Fields namespace, List<String> path) {
    description(namespace);
    int index = 0;
    for (Json metric : namespace.items("metrics")) {
      String key = namespace.path("metrics[" + index++ + "]");
      readMetric(new Fields(metric, key, METRIC_KEYS, mistakes), path);
    }
    for (Json.Member child : namespace.named("namespaces")) {
      String key = namespace.path("namespaces." + child.key());
      checkName(child.key(), child.line(), key);
      readNamespace(
          new Fields(child.value(), key, NAMESPACE_KEYS, mistakes), with(path, child.key()));
    }
  }

  private void readMetric(Fields fields, List<String> namespace) {
    fields.require("name", "add one, such as \"request_count\"");
    Optional<String> name = name(fields, "name");
    Optional<Spec.Type> type =
        fields
            .choice("type", List.of("count", "gauge", "histogram"))
            .map(word -> Spec.Type.valueOf(word.toUpperCase(Locale.ROOT)));
    String description = description(fields);
    List<Spec.TagUse> uses = readTagUses(fields, type.equals(Optional.of(Spec.Type.HISTOGRAM)));
    if (name.isPresent() && type.isPresent()) {
      var metric = new Spec.Metric(with(namespace, name.get()), type.get(), description, uses);
      checkExportedNames(metric, fields);
      metrics.add(metric);
    }
  }

  private List<Spec.TagUse> readTagUses(Fields metric, boolean histogram) {
    var uses = new ArrayList<Spec.TagUse>();
    var labels = new HashSet<String>();
    List<Json> items = metric.items("tags");
    if (items.size() > MAX_TAGS) {
      metric.mistake("tags", "has " + items.size() + " tags", "keep to " + MAX_TAGS);
    }
    for (int index = 0; index < items.size(); index++) {
      var use =
          new Fields(items.get(index), metric.path("tags[" + index + "]"), TAG_USE_KEYS, mistakes);
      Optional<String> override = name(use, "export_name");
      boolean optional = use.flag("optional");
      Spec.Tag tag = definitionOf(use).orElse(null);
      if (tag == null) {
        continue;
      }
      String exportName = override.orElse(tag.exportName());
      String label = PrometheusNames.label(exportName);
      String fix = "give it another export_name";
      if (label.equals(PrometheusNames.OVERFLOW_TAG) || (histogram && label.equals("le"))) {
        use.mistake("tag", "the label " + label + " is reserved", fix);
      } else if (exportName.equals("__name__")) {
        use.mistake("tag", "the label __name__ holds the metric's name", fix);
      } else if (!labels.add(PrometheusNames.besideResource(label))) {
        use.mistake("tag", "another of the metric's tags is also exported as " + label, fix);
      }
      uses.add(new Spec.TagUse(tag, exportName, optional));
    }
    return uses;
  }

  private Optional<Spec.Tag> definitionOf(Fields use) {
    use.require("tag", "add the name of one of the spec's \"tags\"");
    Optional<String> name = use.text("tag");
    if (name.isPresent() && !tags.containsKey(name.get())) {
      String fix =
          tags.isEmpty() ? "define it under \"tags\"" : Mistakes.suggest(name.get(), tags.keySet());
      use.mistake("tag", quote(name.get()) + " is not defined", fix);
    }
    return name.map(tags::get);
  }

  /** Two metrics that reach a store under one name would be added up, and nobody would know. */
  private void checkExportedNames(Spec.Metric metric, Fields fields) {
    if (metric.dottedName().length() > MAX_NAME_CHARS) {
      fields.mistake("name", "is too long, with its namespaces", shorten(MAX_NAME_CHARS));
    }
    String owner = quote(metric.dottedName()) + " on line " + fields.line("name");
    String twin = ownersOfPaths.putIfAbsent(PrometheusNames.metric(metric.dottedName()), owner);
    if (twin != null) {
      fields.mistake("name", "is exported under the same name as " + twin, "rename one");
      return;
    }
    for (String name : exportedNames(metric)) {
      String earlier = ownersOfNames.putIfAbsent(name, owner);
      if (earlier != null) {
        fields.mistake("name", "is exported as " + name + ", and so is " + earlier, "rename one");
        return;
      }
    }
  }

  /** Returns the metric's names in Prometheus's text, and in Weir by OTLP. */
  private static Set<String> exportedNames(Spec.Metric metric) {
    String name = PrometheusNames.metric(metric.dottedName());
    var words = new ArrayList<>(List.of(name.split("_", -1)));
    words.removeIf(String::isEmpty);
    var names = new LinkedHashSet<String>();
    if (metric.type() == Spec.Type.COUNT) {
      names.add(PrometheusNames.counter(name));
      words.removeIf("total"::equals); // OTLP's translation moves that word to the end
      words.add("total");
    } else {
      names.add(name);
    }
    names.add(String.join("_", words));
    if (metric.type() == Spec.Type.HISTOGRAM) {
      names.addAll(List.of(name + "_bucket", name + "_count", name + "_sum"));
    }
    return names;
  }

  private Optional<String> name(Fields fields, String key) {
    return fields.text(key).filter(name -> checkName(name, fields.line(key), fields.path(key)));
  }

  private boolean checkName(String name, int line, String key) {
    if (name.length() > MAX_NAME_CHARS) {
      mistakes.add(line, key, quote(name) + " is too long", shorten(MAX_NAME_CHARS));
    } else if (!name.equals(name.strip())) {
      mistakes.add(line, key, quote(name) + " begins or ends with a space", "remove it");
    } else if (JavaNames.words(name).isEmpty()) {
      mistakes.add(line, key, quote(name) + " has no ASCII letter or digit", "use snake_case");
    } else {
      return true;
    }
    return false;
  }

  private static String description(Fields fields) {
    String description = fields.text("description").orElse("");
    if (description.length() > MAX_TEXT_CHARS) {
      fields.mistake("description", "is too long", shorten(MAX_TEXT_CHARS));
    }
    // Text pasted from elsewhere gives the same sources as text that was typed.
    return Normalizer.normalize(description, Normalizer.Form.NFC).replaceAll("\\p{Zs}", " ");
  }

  private static String shorten(int most) {
    return "keep to " + most + " characters";
  }

  private static List<String> with(List<String> path, String last) {
    return Stream.concat(path.stream(), Stream.of(last)).toList();
  }
}
