package dev.weir.query.internal.advice;

import dev.weir.common.config.ConfigLoader;
import dev.weir.common.rules.Rule;
import dev.weir.common.yaml.internal.YamlDumper;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A rule for one metric.
 *
 * @param keys the rule, as a file has it
 * @param removed the labels that go; empty if they are not known, or the whole metric goes
 * @param series how many arrive; 0 if that is not known
 * @param saved how many fewer it writes, at least
 * @param readers how many queries read the metric
 */
public record Proposal(
    Map<String, Object> keys, List<String> removed, long series, long saved, int readers) {
  /** As an entry of {@code rules}. */
  public String yaml(boolean preview) {
    Map<String, Object> all = new LinkedHashMap<>(keys);
    if (preview) {
      all.put("preview", true);
    }
    String yaml = YamlDumper.dump(Map.of("rules", List.of(all)));
    return yaml.substring(yaml.indexOf('\n') + 1);
  }

  static Rule parse(String yaml) {
    return ConfigLoader.parse("rules:\n" + yaml).rules().get(0);
  }
}
