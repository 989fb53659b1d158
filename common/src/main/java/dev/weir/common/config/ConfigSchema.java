package dev.weir.common.config;

import dev.weir.common.yaml.Containers;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The configuration's JSON Schema, drawn from the same declarations that read a file. */
public final class ConfigSchema {
  private ConfigSchema() {}

  /** Returns the schema as maps, lists and plain values. */
  public static Map<String, Object> tree() {
    Map<String, Object> schema = new LinkedHashMap<>();
    schema.put("$schema", "http://json-schema.org/draft-07/schema#");
    schema.put("title", "Weir configuration");
    schema.putAll(inOrder(Containers.section(Config::read).schema(), false));
    return schema;
  }

  /** Keys stay as declared and keywords are sorted, since {@code Map.of} has no steady order. */
  private static Map<String, Object> inOrder(Map<?, ?> map, boolean holdsKeys) {
    Map<String, Object> ordered = holdsKeys ? new LinkedHashMap<>() : new TreeMap<>();
    map.forEach(
        (name, value) ->
            ordered.put(name.toString(), copy(value, !holdsKeys && name.equals("properties"))));
    return ordered;
  }

  private static Object copy(Object value, boolean holdsKeys) {
    if (value instanceof List<?> list) {
      return list.stream().map(item -> copy(item, false)).toList();
    }
    return value instanceof Map<?, ?> map ? inOrder(map, holdsKeys) : value;
  }
}
