package dev.weir.cli.kubernetes;

import static dev.weir.common.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.weir.cli.Jvm;
import dev.weir.common.ring.Slots;
import dev.weir.loadtest.process.Child;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.MetricsPage;
import dev.weir.loadtest.process.Workspace;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Weir's processes as Kubernetes would run them. */
public final class Pods implements AutoCloseable {
  private static final int MAX_AGGREGATORS = 4;

  final int httpPort = Loopback.freePort();
  private final Workspace workspace = Workspace.temporary();
  private final int clusterPortTens = freeTens();
  private final String ringKeys;
  private final String settings;
  private final Map<String, Child> children = new HashMap<>();
  private final Map<String, Integer> adminPorts = new HashMap<>();

  /** Takes the {@code kubernetes} keys that find the ring, with commas between, and other keys. */
  public Pods(String ringKeys, String settings) {
    this.ringKeys = ringKeys;
    this.settings = settings;
  }

  /** Starts {@code router}, or aggregators named {@code SET-N}, and waits until they are ready. */
  public void start(String... names) {
    for (String name : names) {
      adminPorts.computeIfAbsent(name, unused -> Loopback.freePort());
      String tier = name.equals("router") ? "router" : "aggregator";
      String file = workspace.write(name + ".yaml", config(name)).toString();
      List<String> command = Jvm.weir(tier, "--config", file);
      children.put(name, workspace.start(name, command, Map.of("HOSTNAME", name)));
    }
    for (String name : names) {
      children.get(name).awaitReady(adminPorts.get(name), "/-/ready");
    }
  }

  public MetricsPage metrics(String name) {
    return MetricsPage.read(adminPorts.get(name));
  }

  void awaitGauge(String pod, String name, long value) throws Exception {
    eventually(
        () ->
            assertThat(metrics(pod).series(name))
                .as("%s of %s", name, pod)
                .containsValue((double) value));
  }

  /** Waits until the router knows the ring, and each aggregator writes its share. */
  void awaitRing(String set, int size) throws Exception {
    awaitGauge("router", "weir_router_ring_size", size);
    for (int i = 0; i < size; i++) {
      int index = i;
      long share =
          IntStream.range(0, Slots.COUNT).filter(s -> Slots.owner(s, size) == index).count();
      awaitGauge(set + "-" + index, "weir_active_slots", share);
    }
  }

  void wipe(String name) throws IOException {
    MoreFiles.deleteRecursively(workspace.path(name), RecursiveDeleteOption.ALLOW_INSECURE);
  }

  Child process(String name) {
    return children.get(name);
  }

  @Override
  public void close() {
    workspace.close();
  }

  private String config(String name) {
    return """
        listen: {admin: '%s', http: '%s'}
        data_dir: '%s'
        kubernetes: {%s, aggregator_address: '%s{index}'}
        """
            .formatted(
                Loopback.address(adminPorts.get(name)),
                Loopback.address(httpPort),
                workspace.path(name),
                ringKeys,
                Loopback.address(clusterPortTens))
        + settings;
  }

  /** The first digits of free ports that end in 0, 1 and so on. */
  private static int freeTens() {
    int run = 0;
    int previous = 0;
    while (run < MAX_AGGREGATORS) {
      int port = Loopback.freePort();
      run = port % 10 == 0 ? 1 : run > 0 && port == previous + 1 ? run + 1 : 0;
      previous = port;
    }
    return previous / 10;
  }
}
