package dev.weir.common.config;

import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.util.List;

/**
 * The {@code otlp} section.
 *
 * @param promoteResourceAttributes as the user wrote them: {@code k8s.pod.name} or {@code
 *     k8s_pod_name}
 */
public record OtlpConfig(
    List<String> promoteResourceAttributes, boolean scopeLabels, boolean targetInfo) {

  static OtlpConfig read(Section section) {
    return new OtlpConfig(
        section.list(
            "promote_resource_attributes",
            Scalars.NON_EMPTY_TEXT,
            "Resource attributes that become labels."),
        section.get(
            "scope_labels", Scalars.BOOLEAN, "false", "Whether to add the otel_scope_* labels."),
        section.get(
            "target_info",
            Scalars.BOOLEAN,
            "false",
            "Whether to write a target_info series for each resource."));
  }
}
