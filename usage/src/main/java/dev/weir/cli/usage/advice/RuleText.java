package dev.weir.cli.usage.advice;

import dev.weir.common.frame.FirstSample;
import dev.weir.common.frame.ZeroInjection;
import dev.weir.common.rules.Aggregate;
import dev.weir.common.rules.GaugeValue;
import dev.weir.common.rules.NameTemplate;
import dev.weir.common.rules.Rule;
import dev.weir.common.yaml.Durations;
import dev.weir.common.yaml.internal.YamlDumper;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Writes a rollup as an entry of {@code rules}, leaving out the keys that have their defaults. */
final class RuleText {
  private RuleText() {}

  static String of(Rule rule) {
    Map<String, Object> keys = new LinkedHashMap<>();
    keys.put("name", rule.name());
    putUnless("", "match", rule.match().toString(), keys);
    rule.tenant().ifPresent(tenant -> keys.put("tenant", tenant.toString()));
    rule.by().ifPresent(labels -> keys.put("by", labels));
    rule.without().ifPresent(labels -> keys.put("without", labels));
    putUnless(false, "expansive_match", rule.expansiveMatch(), keys);
    putUnless(NameTemplate.PLACEHOLDER, "metric_name", rule.metricName().toString(), keys);
    putUnless(Map.of(), "graphite_replace", rule.graphiteReplace(), keys);
    rule.interval().ifPresent(interval -> keys.put("interval", Durations.format(interval)));
    putUnless(
        List.of(), "aggregate", rule.aggregates().stream().map(Aggregate::word).toList(), keys);
    putUnless(word(GaugeValue.NEWEST), "gauge_value", word(rule.gaugeValue()), keys);
    rule.type().ifPresent(type -> keys.put("type", word(type)));
    putUnless(word(FirstSample.AUTO), "first_sample", word(rule.firstSample()), keys);
    putUnless(word(ZeroInjection.DELAYED), "zero_injection", word(rule.zeroInjection()), keys);
    rule.until().ifPresent(until -> keys.put("until", until.toString()));
    String yaml = YamlDumper.dump(Map.of("rules", List.of(keys)));
    return yaml.substring(yaml.indexOf('\n') + 1);
  }

  private static void putUnless(Object usual, String key, Object value, Map<String, Object> keys) {
    if (!value.equals(usual)) {
      keys.put(key, value);
    }
  }

  private static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
