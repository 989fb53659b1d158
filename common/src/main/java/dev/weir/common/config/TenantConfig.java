package dev.weir.common.config;

import dev.weir.common.yaml.Section;
import java.util.Optional;

/** The {@code tenant} section. */
public record TenantConfig(Optional<String> fallback, Optional<String> label) {
  static TenantConfig read(Section section) {
    return new TenantConfig(
        section.optional("default", TenantNames.TYPE, "The tenant of series that have no other."),
        section.optional(
            "label",
            LabelNames.REMOVABLE,
            "The label or resource attribute whose value is a series' tenant."));
  }
}
