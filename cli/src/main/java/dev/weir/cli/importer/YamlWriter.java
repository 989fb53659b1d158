package dev.weir.cli.importer;

import dev.weir.common.yaml.internal.YamlDumper;
import java.util.LinkedHashMap;
import java.util.Map;

/** Writes an imported configuration, with its keys gathered into their sections. */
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
            root.put(path, value);
          } else {
            Map<String, Object> section =
                sections.computeIfAbsent(path.substring(0, dot), key -> new LinkedHashMap<>());
            section.put(path.substring(dot + 1), value);
            root.put(path.substring(0, dot), section);
          }
        });
    return YamlDumper.dump(root);
  }
}
