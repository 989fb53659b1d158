package dev.weir.cli.importer;

import dev.weir.common.yaml.Environment;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.DumperOptions.FlowStyle;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.representer.Representer;

/** Writes configuration as a person would: in blocks, with each list of words on one line. */
public final class YamlWriter {
  private YamlWriter() {}

  /** A key such as {@code statsd.mappings} is written inside its section. */
  public static String write(Map<String, Object> byPath) {
    Map<String, Object> root = new LinkedHashMap<>();
    Map<String, Map<String, Object>> sections = new LinkedHashMap<>();
    byPath.forEach(
        (path, value) -> {
          int dot = path.indexOf('.');
          if (dot < 0) {
            root.put(path, literal(value));
          } else {
            Map<String, Object> section =
                sections.computeIfAbsent(path.substring(0, dot), key -> new LinkedHashMap<>());
            section.put(path.substring(dot + 1), literal(value));
            root.put(path.substring(0, dot), section);
          }
        });
    DumperOptions options = new DumperOptions();
    options.setDefaultFlowStyle(FlowStyle.BLOCK);
    options.setIndicatorIndent(2);
    options.setIndentWithIndicator(true);
    options.setSplitLines(false);
    options.setNonPrintableStyle(DumperOptions.NonPrintableStyle.ESCAPE);
    // Escapes keep the text right whatever the terminal's encoding.
    options.setAllowUnicode(false);
    return root.isEmpty() ? "" : new Yaml(new CompactLists(options), options).dump(root);
  }

  /**
   * Copies, so that shared lists get no anchors, and keeps the peer's ${...} from being expanded.
   */
  private static Object literal(Object value) {
    if (value instanceof Map<?, ?> map) {
      Map<Object, Object> copy = new LinkedHashMap<>();
      map.forEach((key, item) -> copy.put(key, literal(item)));
      return copy;
    }
    if (value instanceof List<?> list) {
      return new ArrayList<>(list.stream().map(YamlWriter::literal).toList());
    }
    return value instanceof String text ? Environment.escape(text) : value;
  }

  private static final class CompactLists extends Representer {
    CompactLists(DumperOptions options) {
      super(options);
    }

    @Override
    protected Node representSequence(Tag tag, Iterable<?> items, FlowStyle style) {
      SequenceNode list = (SequenceNode) super.representSequence(tag, items, style);
      if (list.getValue().stream().allMatch(ScalarNode.class::isInstance)) {
        list.setFlowStyle(FlowStyle.FLOW);
      }
      return list;
    }
  }
}
