package dev.weir.cli.process;

import com.google.common.base.Throwables;
import dev.weir.cli.admin.AdminAccess;
import dev.weir.cli.admin.AdminServer;
import dev.weir.cli.admin.Administered;
import dev.weir.cli.metrics.SelfMetrics;
import dev.weir.cli.process.internal.NativeLibraries;
import dev.weir.cli.reload.ConfigSource;
import dev.weir.cli.reload.ConfigWatcher;
import dev.weir.cli.reload.ReloadResult;
import dev.weir.cli.reload.Reloadable;
import dev.weir.cli.reload.Reloader;
import dev.weir.cli.usage.Insight;
import dev.weir.common.config.Address;
import dev.weir.common.config.Config;
import dev.weir.common.drop.Drops;
import dev.weir.common.time.AgentThread;
import dev.weir.common.time.Clock;
import dev.weir.query.internal.gateway.Gateway;
import dev.weir.query.internal.gateway.GatewayReports;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One role's tiers, with the admin listener and the reloading that every role has. */
public final class WeirProcess implements Administered, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(WeirProcess.class);

  private final Shutdown shutdown = new Shutdown();
  private final SelfMetrics metrics = new SelfMetrics();
  private volatile List<Part> parts = List.of();
  private volatile @Nullable Reloader reloader;
  private volatile boolean stopping;

  private WeirProcess() {}

  /** Returns when the process is serving. A start that fails leaves nothing running. */
  public static WeirProcess start(Role role, ConfigSource source) {
    Config config = source.load();
    NativeLibraries.prepare(config.dataDir());
    WeirProcess process = new WeirProcess();
    try {
      Optional<AdminAccess> access = config.listen().admin().map(open -> accessOf(config, source));
      process.startParts(role, source, config, access);
      process.startReloading(source, config, access);
    } catch (RuntimeException e) {
      process.shutdown.run();
      throw e;
    }
    LOG.info("Weir {} is running as {}", Version.current(), role.name());
    return process;
  }

  @Override
  public boolean ready() {
    return reloader != null && !stopping && parts.stream().allMatch(Part::ready);
  }

  @Override
  public ReloadResult reload() {
    Reloader current = reloader;
    if (current == null || stopping) {
      return new ReloadResult(ReloadResult.Status.UNAVAILABLE, "Weir is starting or stopping.");
    }
    return current.reload();
  }

  @Override
  public String metrics() {
    return metrics.scrape();
  }

  @Override
  public Optional<String> rollups() {
    return parts.stream().flatMap(part -> part.rollups().stream()).findFirst();
  }

  @Override
  public Optional<Insight> insight() {
    return parts.stream().flatMap(part -> part.insight().stream()).findFirst();
  }

  @Override
  public Optional<Gateway> gateway() {
    return parts.stream().flatMap(part -> part.gateway().stream()).findFirst();
  }

  @Override
  public List<GatewayReports.Report> gateways() {
    return parts.stream().flatMap(part -> part.gateways().stream()).toList();
  }

  /** Drains and stops. */
  @Override
  public void close() {
    stopping = true;
    LOG.info("Draining");
    shutdown.run();
    LOG.info("Stopped");
  }

  /** The admin listener opens meanwhile, to answer probes during recovery, and closes last. */
  private void startParts(
      Role role, ConfigSource source, Config config, Optional<AdminAccess> access) {
    CompletableFuture<Optional<AdminServer>> admin =
        CompletableFuture.supplyAsync(
            () -> access.map(asked -> openAdmin(config.listen().admin().orElseThrow(), asked)));
    shutdown.add(
        () -> admin.exceptionally(failed -> Optional.empty()).join().ifPresent(AdminServer::close));

    Drops drops = new Drops(Clock.SYSTEM);
    metrics.addProcess(Version.current(), drops);
    parts =
        role.start()
            .apply(new Context(config, source.name(), Clock.SYSTEM, drops, metrics, shutdown));
    try {
      admin.join();
    } catch (CompletionException e) {
      Throwables.throwIfUnchecked(Optional.ofNullable(e.getCause()).orElse(e));
      throw e;
    }
  }

  private static AdminAccess accessOf(Config config, ConfigSource source) {
    try {
      return new AdminAccess(config, source.name());
    } catch (IOException e) {
      throw new StartupException(String.valueOf(e.getMessage()));
    }
  }

  private AdminServer openAdmin(Address address, AdminAccess access) {
    try {
      AdminServer server = AdminServer.start(address, this, access);
      LOG.info("Listening on {} (listen.admin)", new Address(address.host(), server.port()));
      return server;
    } catch (IOException e) {
      throw StartupException.cannotListen("listen.admin", address, e);
    }
  }

  private void startReloading(ConfigSource source, Config config, Optional<AdminAccess> access) {
    List<Reloadable> followers = new ArrayList<>(parts);
    access.ifPresent(followers::add);
    Reloader started = new Reloader(source, config, followers, Clock.SYSTEM);
    started.addTo(metrics);
    shutdown.add(started);
    AgentThread watching =
        new AgentThread(
            "weir-config", new ConfigWatcher(source, started::reload), ConfigWatcher.POLL_MILLIS);
    watching.start();
    shutdown.add(watching);
    reloader = started;
  }
}
