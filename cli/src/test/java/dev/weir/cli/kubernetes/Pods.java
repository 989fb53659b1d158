package dev.weir.cli.kubernetes;

import dev.weir.cli.Jvm;
import dev.weir.loadtest.process.Child;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.MetricsPage;
import dev.weir.loadtest.process.Workspace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Weir's processes as Kubernetes would run them, around a mock API server. */
public final class Pods implements AutoCloseable {
  private static final int MAX_AGGREGATORS = 4;

  final MockApiServer api;
  final int httpPort = Loopback.freePort();
  private final Workspace workspace = Workspace.temporary();
  private final int clusterPortTens = freeTens();
  private final String settings;
  private final Map<String, Child> children = new HashMap<>();
  private final Map<String, Integer> adminPorts = new HashMap<>();

  public Pods(int replicas, String settings) throws IOException {
    this.api = new MockApiServer(replicas);
    this.settings = settings;
  }

  /** Starts {@code router}, or aggregators named {@code weir-N}, and waits until they are ready. */
  public void start(String... names) {
    for (String name : names) {
      adminPorts.computeIfAbsent(name, unused -> Loopback.freePort());
      List<String> command = new ArrayList<>(Jvm.WEIR);
      command.add(name.equals("router") ? "router" : "aggregator");
      command.addAll(List.of("--config", workspace.write(name + ".yaml", config(name)).toString()));
      children.put(name, workspace.start(name, command, Map.of("HOSTNAME", name)));
    }
    for (String name : names) {
      children.get(name).awaitReady(adminPorts.get(name), "/-/ready");
    }
  }

  public MetricsPage metrics(String name) {
    return MetricsPage.read(adminPorts.get(name));
  }

  Child process(String name) {
    return children.get(name);
  }

  @Override
  public void close() {
    workspace.close();
    api.close();
  }

  private String config(String name) {
    return """
        listen: {admin: '%s', http: '%s'}
        data_dir: '%s'
        kubernetes:
          api_server: %s
          namespace: metrics
          statefulset: weir
          aggregator_address: '%s{index}'
        """
            .formatted(
                Loopback.address(adminPorts.get(name)),
                Loopback.address(httpPort),
                workspace.path(name),
                api.url(),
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
