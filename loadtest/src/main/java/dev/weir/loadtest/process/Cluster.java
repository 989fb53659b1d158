package dev.weir.loadtest.process;

import dev.weir.loadtest.process.WeirProcess.Listener;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Routers and aggregators that share one configuration. They end with their workspace. */
public final class Cluster {
  private final Workspace workspace;
  private final Launcher launcher;
  private final String settings;
  private final List<WeirProcess> routers = new ArrayList<>();
  private final List<WeirProcess> aggregators = new ArrayList<>();
  private final List<String> ring = new ArrayList<>();
  private int aggregatorsMade;

  private Cluster(Workspace workspace, Launcher launcher, String settings) {
    this.workspace = workspace;
    this.launcher = launcher;
    this.settings = settings;
  }

  /**
   * Returns once every process is ready.
   *
   * @param settings YAML for all keys but {@code listen}, {@code data_dir} and {@code aggregators}
   */
  public static Cluster start(
      Workspace workspace, Launcher launcher, int routers, int aggregators, String settings) {
    var cluster = new Cluster(workspace, launcher, settings);
    for (int i = 0; i < aggregators; i++) {
      cluster.addAggregator();
    }
    for (int i = 0; i < routers; i++) {
      cluster.addRouter();
    }
    cluster.all().forEach(WeirProcess::launch);
    cluster.all().forEach(WeirProcess::awaitReady);
    return cluster;
  }

  /** Starts one router in front of aggregators that the caller runs at these addresses. */
  public static WeirProcess startRouter(
      Workspace workspace, Launcher launcher, List<String> ring, String settings) {
    var cluster = new Cluster(workspace, launcher, settings);
    cluster.ring.addAll(ring);
    WeirProcess router = cluster.addRouter();
    router.start();
    return router;
  }

  public List<WeirProcess> routers() {
    return List.copyOf(routers);
  }

  public List<WeirProcess> aggregators() {
    return List.copyOf(aggregators);
  }

  public WeirProcess router(int index) {
    return routers.get(index);
  }

  public WeirProcess aggregator(int index) {
    return aggregators.get(index);
  }

  public void requireAlive() {
    all().forEach(process -> process.child().requireAlive());
  }

  /** Starts one more aggregator, then tells the other processes of it one by one. */
  public void scaleUp() {
    List<WeirProcess> others = all();
    addAggregator().start();
    others.forEach(WeirProcess::reload);
  }

  /** Takes the last aggregator off the ring, and stops it once it has handed everything over. */
  public void scaleDown() {
    ring.remove(ring.size() - 1);
    all().forEach(WeirProcess::reload);
    aggregators.remove(aggregators.size() - 1).child().terminate();
  }

  /** The drop counters that are above zero, added up over the processes now running. */
  public Map<String, Double> drops() {
    Map<String, Double> drops = new TreeMap<>();
    for (WeirProcess process : all()) {
      process
          .metrics()
          .series("weir_dropped_samples_total")
          .forEach((series, count) -> drops.merge(series, count, Double::sum));
    }
    drops.values().removeIf(count -> count == 0);
    return drops;
  }

  private List<WeirProcess> all() {
    return Stream.concat(aggregators.stream(), routers.stream()).toList();
  }

  private WeirProcess addRouter() {
    var router =
        process(
            "router-" + routers.size(),
            List.of("router"),
            Listener.ADMIN,
            Listener.HTTP,
            Listener.OTLP_GRPC,
            Listener.STATSD_UDP,
            Listener.STATSD_TCP);
    routers.add(router);
    return router;
  }

  private WeirProcess addAggregator() {
    List<String> role = List.of("aggregator", "--index", Integer.toString(ring.size()));
    var aggregator = process("aggregator-" + aggregatorsMade++, role, Listener.ADMIN);
    ring.add(Loopback.address(Loopback.freePort()));
    aggregators.add(aggregator);
    return aggregator;
  }

  private WeirProcess process(String name, List<String> role, Listener... listeners) {
    return new WeirProcess(workspace, launcher, name, role, List.of(listeners), this::sharedYaml);
  }

  private String sharedYaml() {
    return "aggregators: [\"" + String.join("\", \"", ring) + "\"]\n" + settings;
  }
}
