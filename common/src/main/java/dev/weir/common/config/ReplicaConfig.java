package dev.weir.common.config;

import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.time.Duration;
import java.util.List;

/**
 * How the copies of a series that several Prometheus servers send are told apart.
 *
 * @param labels those whose values differ between the copies
 * @param failover how long the followed copy may be silent before another takes its place
 */
public record ReplicaConfig(List<String> labels, Duration failover) {
  static final ReplicaConfig USUAL =
      new ReplicaConfig(List.of("__replica__", "prometheus_replica"), Duration.ofSeconds(30));

  static ReplicaConfig read(Section top) {
    return new ReplicaConfig(
        top.optional(
                "replica_labels",
                Containers.list(LabelNames.REMOVABLE),
                "Labels that tell replicas apart. Default: [__replica__, prometheus_replica].")
            .orElse(USUAL.labels),
        top.get(
            "replica_failover",
            Scalars.POSITIVE_DURATION,
            "30s",
            "How long a followed replica may be silent before another is followed."));
  }
}
