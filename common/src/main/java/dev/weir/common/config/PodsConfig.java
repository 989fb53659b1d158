package dev.weir.common.config;

import dev.weir.common.rules.Source;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * The {@code pods} section: which pods a router follows, and the labels that they give.
 *
 * @param enrich the inputs whose series get their sender's labels
 * @param nameLabel empty for none, as with the next two
 * @param labels the key of a pod's label, by the name that it gets; likewise {@code annotations}
 */
public record PodsConfig(
    Scope scope,
    Set<Source> enrich,
    String nameLabel,
    String namespaceLabel,
    String nodeLabel,
    Map<String, String> labels,
    Map<String, String> annotations) {
  private static final Scalar<Source> INPUT =
      Scalars.choice(
          new TreeMap<>(
              Map.of("statsd", Source.STATSD, "graphite", Source.GRAPHITE, "otlp", Source.OTLP)));
  private static final Scalar<String> LABEL_OR_NONE =
      Scalars.text(name -> name.isEmpty() ? name : LabelNames.REMOVABLE.parse(name));

  /** Some of a cluster's pods. What is empty does not narrow them. */
  public record Scope(Optional<String> node, List<String> namespaces, Optional<String> selector) {}

  static PodsConfig read(Section section) {
    PodsConfig pods =
        new PodsConfig(
            new Scope(
                section
                    .optional("node", Scalars.TEXT, "Follows only the pods on this node.")
                    .filter(node -> !node.isEmpty()),
                section.list(
                    "namespaces", KubernetesConfig.NAME, "Follows only these. Default: all."),
                section.optional(
                    "selector", Scalars.NON_EMPTY_TEXT, "Follows only pods with these labels.")),
            Set.copyOf(
                section.list("enrich", INPUT, "Inputs that get the labels of the sending pod.")),
            section.get("name_label", LABEL_OR_NONE, "pod", "The label for a pod's name."),
            section.get(
                "namespace_label", LABEL_OR_NONE, "namespace", "The one for its namespace."),
            section.get("node_label", LABEL_OR_NONE, "", "The one for its node."),
            keys(section, "labels", "Labels to add, each with the key of a pod's label."),
            keys(section, "annotations", "Labels to add, each with the key of an annotation."));
    Set<String> names = new HashSet<>();
    checkUnique(section, "name_label", Set.of(pods.nameLabel), names);
    checkUnique(section, "namespace_label", Set.of(pods.namespaceLabel), names);
    checkUnique(section, "node_label", Set.of(pods.nodeLabel), names);
    checkUnique(section, "labels", pods.labels.keySet(), names);
    checkUnique(section, "annotations", pods.annotations.keySet(), names);
    return pods;
  }

  private static Map<String, String> keys(Section section, String key, String description) {
    return section
        .optional(key, Containers.map(LabelNames.REMOVABLE, Scalars.NON_EMPTY_TEXT), description)
        .orElse(Map.of());
  }

  private static void checkUnique(Section section, String key, Set<String> given, Set<String> all) {
    for (String name : given) {
      if (!name.isEmpty() && !all.add(name)) {
        section.report(key, "gives the label " + name + " a second value", "use another name");
      }
    }
  }
}
