package dev.weir.cli.kubernetes;

import com.google.gson.JsonObject;
import dev.weir.common.ring.Ring;
import java.util.Optional;

/**
 * The pods that a StatefulSet asks for. Its status is ignored, so a pod that restarts changes
 * nothing.
 */
record Replicas(int count, int firstOrdinal) {
  static Replicas of(JsonObject statefulSet) {
    JsonObject spec = statefulSet.getAsJsonObject("spec");
    JsonObject ordinals = spec.getAsJsonObject("ordinals");
    return new Replicas(
        spec.has("replicas") ? spec.get("replicas").getAsInt() : 1,
        ordinals != null && ordinals.has("start") ? ordinals.get("start").getAsInt() : 0);
  }

  /** Why these pods are not a ring. */
  Optional<String> flaw() {
    if (count < 1 || count > Ring.MAX_SIZE) {
      return Optional.of("it has " + count + " replicas, and a ring has 1 to " + Ring.MAX_SIZE);
    }
    return firstOrdinal == 0 ? Optional.empty() : Optional.of("its ordinals do not start at 0");
  }
}
