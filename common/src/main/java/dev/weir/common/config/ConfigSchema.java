package dev.weir.common.config;

import dev.weir.common.yaml.Containers;
import java.util.LinkedHashMap;
import java.util.Map;

/** The configuration's JSON Schema, drawn from the same declarations that read a file. */
public final class ConfigSchema {
  private ConfigSchema() {}

  /** Returns the schema as maps, lists and plain values. */
  public static Map<String, Object> tree() {
    Map<String, Object> schema = new LinkedHashMap<>();
    schema.put("$schema", "http://json-schema.org/draft-07/schema#");
    schema.put("title", "Weir configuration");
    schema.putAll(Containers.section(Config::read).schema());
    return schema;
  }
}
