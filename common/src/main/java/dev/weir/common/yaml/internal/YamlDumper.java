package dev.weir.common.yaml.internal;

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
public final class YamlDumper {
  private YamlDumper() {}

  public static String dump(Map<String, ?> root) {
    DumperOptions options = new DumperOptions();
    options.setDefaultFlowStyle(FlowStyle.BLOCK);
    options.setIndicatorIndent(2);
    options.setIndentWithIndicator(true);
    options.setSplitLines(false);
    options.setNonPrintableStyle(DumperOptions.NonPrintableStyle.ESCAPE);
    // Escapes keep the text right whatever the terminal's encoding.
    options.setAllowUnicode(false);
    return root.isEmpty() ? "" : new Yaml(new CompactLists(options), options).dump(literal(root));
  }

  /**
   * Copies, so that shared lists get no anchors, and keeps ${...} in a value from being expanded.
   */
  private static Object literal(Object value) {
    if (value instanceof Map<?, ?> map) {
      Map<Object, Object> copy = new LinkedHashMap<>();
      map.forEach((key, item) -> copy.put(key, literal(item)));
      return copy;
    }
    if (value instanceof List<?> list) {
      return new ArrayList<>(list.stream().map(YamlDumper::literal).toList());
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
