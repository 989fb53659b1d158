package dev.weir.router.discovery;

import com.google.common.net.InetAddresses;
import dev.weir.common.config.Address;
import dev.weir.common.config.Config;
import dev.weir.common.config.ScrapeConfig;
import dev.weir.common.relabel.RelabelStep;
import dev.weir.common.relabel.Relabeler;
import dev.weir.router.pods.Pod;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Makes a pod's targets: the defaults, then its annotations, then the job that it names. */
record PodTargets(
    Config config,
    Map<String, String> environment,
    Function<List<RelabelStep>, Relabeler> relabelers) {
  private static final String USUAL_JOB = "kubernetes-pods";
  private static final String META = "__meta_kubernetes_";

  List<Target> of(Pod pod) throws RefusedTarget {
    ScrapeConfig scrape = config.scrape();
    Annotations annotations = new Annotations(pod, scrape.pods().annotationPrefix());
    if (!scrape.pods().enabled()
        || !annotations.askToBeScraped()
        || !pod.isRunning()
        || pod.addresses().isEmpty()) {
      return List.of();
    }
    TargetBuilder draft = new TargetBuilder(scrape.defaults());
    annotations.applyTo(draft);
    draft.access = new AnnotatedAccess(annotations, scrape.pods().grants(), environment).read();
    String job = annotations.text("job").orElse(USUAL_JOB);
    scrape.jobs().stream()
        .filter(each -> each.name().equals(job) && each.appliesIn(pod.namespace()))
        .forEach(draft::set);

    List<String> hosts = pod.addresses().stream().map(InetAddresses::toAddrString).toList();
    Map<String, String> labels = labelsOf(pod, hosts.get(0));
    labels.put("job", job);
    List<Target> targets = new ArrayList<>();
    for (Pod.Port port : annotations.ports()) {
      labels.put(TargetBuilder.ADDRESS, new Address(hosts.get(0), port.number()).toString());
      labels.put(META + "pod_container_name", port.container());
      labels.put(META + "pod_container_port_name", port.name());
      labels.put(META + "pod_container_port_number", Integer.toString(port.number()));
      Optional<Target> target = draft.target(labels, relabelers);
      // Relabelling often copies annotations, so it is no more trusted with the host than they are.
      if (target.isPresent() && !hosts.contains(target.get().request().address().host())) {
        throw RefusedTarget.invalid("relabelling gives it an address that is not the pod's");
      }
      target.ifPresent(targets::add);
    }
    return targets;
  }

  private Map<String, String> labelsOf(Pod pod, String host) {
    Map<String, String> labels = new HashMap<>(pod.chosenLabels(config.pods()));
    labels.put(META + "namespace", pod.namespace());
    labels.put(META + "pod_name", pod.name());
    labels.put(META + "pod_uid", pod.uid());
    labels.put(META + "pod_ip", host);
    labels.put(META + "pod_node_name", pod.node());
    labels.put(META + "pod_phase", pod.phase());
    labels.put(META + "pod_ready", Boolean.toString(pod.ready()));
    labels.put(META + "pod_controller_kind", pod.controller().kind());
    labels.put(META + "pod_controller_name", pod.controller().name());
    pod.labels().forEach((key, value) -> putMeta("label", key, value, labels));
    pod.annotations()
        .forEach(
            (key, value) -> {
              if (!key.endsWith(AnnotatedAccess.TOKEN)) {
                putMeta("annotation", key, value, labels);
              }
            });
    return labels;
  }

  private static void putMeta(String kind, String key, String value, Map<String, String> labels) {
    String name = key.replaceAll("\\W", "_");
    labels.put(META + "pod_" + kind + "_" + name, value);
    labels.put(META + "pod_" + kind + "present_" + name, "true");
  }
}
