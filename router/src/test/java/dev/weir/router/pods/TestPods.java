package dev.weir.router.pods;

import com.google.common.net.InetAddresses;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Pods of the namespace {@code shop}, whose UID is their name. */
public final class TestPods {
  private TestPods() {}

  /** Each annotation is {@code key=value}; a key with no slash gets the usual prefix. */
  public static Pod annotated(String name, String address, String... annotations) {
    Map<String, String> byKey = new HashMap<>();
    for (String annotation : annotations) {
      String[] parts = annotation.split("=", 2);
      byKey.put((parts[0].contains("/") ? "" : "prometheus.io/") + parts[0], parts[1]);
    }
    return pod(name, address, 0, "Running", false, byKey);
  }

  public static Pod pod(
      String name,
      String address,
      long createdSecond,
      String phase,
      boolean hostNetwork,
      Map<String, String> annotations) {
    return new Pod(
        name,
        name,
        "shop",
        "node-1",
        Instant.ofEpochSecond(createdSecond),
        phase,
        true,
        hostNetwork,
        List.of(InetAddresses.forString(address)),
        List.of(new Pod.Port("app", "web", 8080), new Pod.Port("sidecar", "metrics", 9102)),
        new Pod.Controller("ReplicaSet", "cart-5d4"),
        Map.of("app.kubernetes.io/name", "cart"),
        annotations);
  }
}
