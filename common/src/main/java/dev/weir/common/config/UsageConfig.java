package dev.weir.common.config;

import dev.weir.common.yaml.Section;

/**
 * The {@code usage} section.
 *
 * @param label the one by whose values usage is attributed
 */
public record UsageConfig(String label) {
  static UsageConfig read(Section section) {
    return new UsageConfig(
        section.get(
            "label", LabelNames.REMOVABLE, "team", "The label by whose values usage is added up."));
  }
}
