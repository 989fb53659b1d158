package dev.weir.router.pods;

import dev.weir.common.config.PodsConfig;
import java.net.InetAddress;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * What Weir needs to know of a pod.
 *
 * @param addresses the main one first; none before it has a network
 * @param ready whether it passes its probes, and is not being deleted
 */
public record Pod(
    String uid,
    String name,
    String namespace,
    String node,
    Instant created,
    String phase,
    boolean ready,
    boolean hostNetwork,
    List<InetAddress> addresses,
    List<Port> ports,
    Controller controller,
    Map<String, String> labels,
    Map<String, String> annotations) {
  /** A TCP port that a container declares. Its name may be empty. */
  public record Port(String container, String name, int number) {}

  /** What made the pod. Both are empty if nothing did. */
  public record Controller(String kind, String name) {}

  public boolean isRunning() {
    return phase.equals("Running");
  }

  /**
   * One that has finished still shows its last address, and one on the host's network shares it.
   */
  boolean ownsAddresses() {
    return !hostNetwork && !phase.equals("Succeeded") && !phase.equals("Failed");
  }

  /** The labels that its series get. */
  public Map<String, String> chosenLabels(PodsConfig config) {
    Map<String, String> chosen = new TreeMap<>();
    chosen.put(config.nameLabel(), name);
    chosen.put(config.namespaceLabel(), namespace);
    chosen.put(config.nodeLabel(), node);
    config.labels().forEach((label, key) -> chosen.put(label, labels.getOrDefault(key, "")));
    config
        .annotations()
        .forEach((label, key) -> chosen.put(label, annotations.getOrDefault(key, "")));
    chosen.entrySet().removeIf(label -> label.getKey().isEmpty() || label.getValue().isEmpty());
    return chosen;
  }

  /** Annotations may hold a token. */
  @Override
  public String toString() {
    return "pod " + namespace + "/" + name;
  }
}
