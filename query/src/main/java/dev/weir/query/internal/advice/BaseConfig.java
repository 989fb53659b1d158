package dev.weir.query.internal.advice;

import java.io.StringReader;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.DumperOptions.FlowStyle;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.constructor.SafeConstructor;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.representer.Representer;

/**
 * Prepares a user's configuration for advice: {@code unmatched: pass}, no rules of earlier advice,
 * and {@code rules} last, so that more can be appended. Comments and {@code ${VARIABLES}} stay.
 */
public final class BaseConfig {
  private BaseConfig() {}

  /**
   * Takes a valid configuration. The result ends with a block {@code rules:}, which may be empty.
   */
  public static String of(String text) {
    try {
      return of(text, yaml(true));
    } catch (YAMLException commentInAnOddPlace) {
      return of(text, yaml(false));
    }
  }

  private static String of(String text, Yaml yaml) {
    List<NodeTuple> others = new ArrayList<>();
    List<Node> rules = new ArrayList<>();
    if (yaml.compose(new StringReader(text)) instanceof MappingNode root) {
      for (NodeTuple field : root.getValue()) {
        String key = text(field.getKeyNode());
        if (key.equals("rules") && field.getValueNode() instanceof SequenceNode list) {
          list.getValue().stream().filter(rule -> !isAdvice(rule)).forEach(rules::add);
        } else if (!key.equals("rules") && !key.equals("unmatched")) {
          others.add(field);
        }
      }
    }
    others.add(new NodeTuple(scalar("unmatched"), scalar("pass")));
    if (!rules.isEmpty()) {
      others.add(new NodeTuple(scalar("rules"), new SequenceNode(Tag.SEQ, rules, FlowStyle.BLOCK)));
    }
    StringWriter out = new StringWriter();
    yaml.serialize(new MappingNode(Tag.MAP, others, FlowStyle.BLOCK), out);
    return out + (rules.isEmpty() ? "rules:\n" : "");
  }

  /** A rule that drops an unread metric is the user's own once it is no preview. */
  private static boolean isAdvice(Node rule) {
    String name = field(rule, "name");
    return name.startsWith(RuleAdvisor.ADVISED)
        || (name.startsWith(RuleAdvisor.UNREAD) && field(rule, "preview").equals("true"));
  }

  private static String field(Node rule, String key) {
    return rule instanceof MappingNode map
        ? map.getValue().stream()
            .filter(field -> text(field.getKeyNode()).equals(key))
            .map(field -> text(field.getValueNode()))
            .findFirst()
            .orElse("")
        : "";
  }

  private static String text(Node node) {
    return node instanceof ScalarNode scalar ? scalar.getValue() : "";
  }

  private static ScalarNode scalar(String text) {
    return new ScalarNode(Tag.STR, text, null, null, DumperOptions.ScalarStyle.PLAIN);
  }

  private static Yaml yaml(boolean comments) {
    LoaderOptions loading = new LoaderOptions().setProcessComments(comments);
    loading.setCodePointLimit(Integer.MAX_VALUE);
    loading.setMaxAliasesForCollections(Integer.MAX_VALUE);
    DumperOptions dumping = new DumperOptions();
    dumping.setProcessComments(comments);
    dumping.setIndicatorIndent(2);
    dumping.setIndentWithIndicator(true);
    dumping.setSplitLines(false);
    // Escapes keep values right whatever the terminal's encoding.
    dumping.setAllowUnicode(false);
    return new Yaml(new SafeConstructor(loading), new Representer(dumping), dumping, loading);
  }
}
