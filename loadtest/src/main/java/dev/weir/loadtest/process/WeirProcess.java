package dev.weir.loadtest.process;

import com.google.common.io.MoreFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A router, aggregator or gateway, which keeps its ports and its files when it is started again.
 */
public final class WeirProcess {
  /** The keys of {@code listen}. */
  public enum Listener {
    ADMIN,
    HTTP,
    OTLP_GRPC,
    STATSD_UDP,
    QUERY,
    STATSD_TCP
  }

  private final Workspace workspace;
  private final Launcher launcher;
  private final String name;
  private final List<String> role;
  private final Supplier<String> sharedYaml;
  private final Map<Listener, Integer> ports = new EnumMap<>(Listener.class);
  private volatile @Nullable Child child;

  WeirProcess(
      Workspace workspace,
      Launcher launcher,
      String name,
      List<String> role,
      List<Listener> listeners,
      Supplier<String> sharedYaml) {
    this.workspace = workspace;
    this.launcher = launcher;
    this.name = name;
    this.role = role;
    this.sharedYaml = sharedYaml;
    listeners.forEach(listener -> ports.put(listener, Loopback.freePort()));
  }

  /**
   * A query gateway, not yet started. {@code settings} lacks {@code listen} and {@code data_dir}.
   */
  public static WeirProcess gateway(Workspace workspace, Launcher launcher, String settings) {
    return new WeirProcess(
        workspace,
        launcher,
        "gateway",
        List.of("gateway"),
        List.of(Listener.ADMIN, Listener.QUERY),
        () -> settings);
  }

  public int port(Listener listener) {
    Integer port = ports.get(listener);
    if (port == null) {
      throw new IllegalArgumentException(name + " does not listen on " + listener);
    }
    return port;
  }

  /** The process as last started. */
  public Child child() {
    Child started = child;
    if (started == null) {
      throw new IllegalStateException(name + " was never started");
    }
    return started;
  }

  /** Starts the process and waits until it is ready. */
  public void start() {
    launch();
    awaitReady();
  }

  public MetricsPage metrics() {
    return MetricsPage.read(port(Listener.ADMIN));
  }

  /** The lengths of all its files. Those that vanish meanwhile count as empty. */
  public long diskBytes() {
    long bytes = 0;
    for (Path file : MoreFiles.fileTraverser().breadthFirst(workspace.path(name))) {
      bytes += Files.isRegularFile(file) ? file.toFile().length() : 0;
    }
    return bytes;
  }

  void launch() {
    var arguments = new ArrayList<>(role);
    arguments.addAll(List.of("--config", configure().toString()));
    child = workspace.start(name, launcher.with(arguments), launcher.environment());
  }

  void awaitReady() {
    child().awaitReady(port(Listener.ADMIN), "/-/ready");
  }

  void reload() {
    configure();
    Loopback.Answer answer = Loopback.post(port(Listener.ADMIN), "/-/reload");
    if (answer.status() != 200) {
      throw new RunFailure(name + " refused to reload: " + answer);
    }
  }

  private Path configure() {
    var yaml = new StringBuilder("listen:\n");
    ports.forEach(
        (listener, port) ->
            yaml.append(
                "  %s: %s\n"
                    .formatted(listener.name().toLowerCase(Locale.ROOT), Loopback.address(port))));
    yaml.append("data_dir: '%s'\n".formatted(workspace.path(name).toString().replace("'", "''")));
    return workspace.write(name + ".yaml", yaml + sharedYaml.get());
  }
}
