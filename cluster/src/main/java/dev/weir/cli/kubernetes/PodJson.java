package dev.weir.cli.kubernetes;

import com.google.common.net.InetAddresses;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import dev.weir.router.pods.Pod;
import java.net.InetAddress;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads a pod. Any field may be missing, as most are at some point in a pod's life. */
final class PodJson {
  // A copy of the whole manifest, which would double the memory for each pod.
  private static final String LAST_APPLIED = "kubectl.kubernetes.io/last-applied-configuration";

  private PodJson() {}

  static Pod read(JsonObject pod) {
    JsonElement metadata = at(pod, "metadata");
    JsonElement spec = at(pod, "spec");
    JsonElement status = at(pod, "status");
    String created = text(metadata, "creationTimestamp");
    return new Pod(
        text(metadata, "uid"),
        text(metadata, "name"),
        text(metadata, "namespace"),
        text(spec, "nodeName"),
        created.isEmpty() ? Instant.EPOCH : Instant.parse(created),
        text(status, "phase"),
        text(metadata, "deletionTimestamp").isEmpty()
            && items(status, "conditions")
                .anyMatch(c -> text(c, "type").equals("Ready") && text(c, "status").equals("True")),
        text(spec, "hostNetwork").equals("true"),
        addresses(status),
        ports(spec),
        items(metadata, "ownerReferences")
            .filter(owner -> text(owner, "controller").equals("true"))
            .map(owner -> new Pod.Controller(text(owner, "kind"), text(owner, "name")))
            .findFirst()
            .orElse(new Pod.Controller("", "")),
        texts(at(metadata, "labels")),
        texts(at(metadata, "annotations")));
  }

  private static List<InetAddress> addresses(JsonElement status) {
    return Stream.concat(
            Stream.of(text(status, "podIP")), items(status, "podIPs").map(each -> text(each, "ip")))
        .filter(InetAddresses::isInetAddress)
        .map(InetAddresses::forString)
        .distinct()
        .toList();
  }

  /** An init container that is always restarted is a sidecar, and runs beside the others. */
  private static List<Pod.Port> ports(JsonElement spec) {
    Stream<JsonElement> sidecars =
        items(spec, "initContainers").filter(each -> text(each, "restartPolicy").equals("Always"));
    List<Pod.Port> ports = new ArrayList<>();
    for (JsonElement container : Stream.concat(items(spec, "containers"), sidecars).toList()) {
      items(container, "ports")
          .filter(port -> List.of("", "TCP").contains(text(port, "protocol")))
          .filter(port -> at(port, "containerPort").isJsonPrimitive())
          .map(
              port ->
                  new Pod.Port(
                      text(container, "name"),
                      text(port, "name"),
                      at(port, "containerPort").getAsInt()))
          .forEach(ports::add);
    }
    return List.copyOf(ports);
  }

  private static Map<String, String> texts(JsonElement object) {
    Map<String, String> texts = new HashMap<>();
    if (object instanceof JsonObject fields) {
      fields.keySet().forEach(key -> texts.put(key, text(fields, key)));
    }
    texts.remove(LAST_APPLIED);
    return Map.copyOf(texts);
  }

  private static Stream<JsonElement> items(JsonElement object, String key) {
    JsonElement list = at(object, key);
    return list.isJsonArray() ? list.getAsJsonArray().asList().stream() : Stream.empty();
  }

  private static String text(JsonElement object, String key) {
    JsonElement value = at(object, key);
    return value.isJsonPrimitive() ? value.getAsString() : "";
  }

  private static JsonElement at(JsonElement object, String key) {
    return object instanceof JsonObject fields && fields.has(key)
        ? fields.get(key)
        : JsonNull.INSTANCE;
  }
}
