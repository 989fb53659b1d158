package dev.weir.cli.reload;

import dev.weir.cli.metrics.SelfMetrics;
import dev.weir.cli.reload.ReloadResult.Status;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigException;
import dev.weir.common.time.Clock;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the file again and gives it to every part, or to none. Safe on any thread. */
public final class Reloader implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Reloader.class);
  private static final FixedKey ADMIN = new FixedKey("listen.admin", c -> c.listen().admin());

  private final ConfigSource source;
  private final Config started;
  private final List<? extends Reloadable> parts;
  private final Clock clock;
  private final AtomicLong applied = new AtomicLong();
  private final AtomicLong refused = new AtomicLong();
  private volatile boolean lastApplied = true;
  private volatile long loadedMillis;
  private volatile List<String> awaitingRestart = List.of();
  private boolean closed;

  public Reloader(
      ConfigSource source, Config started, List<? extends Reloadable> parts, Clock clock) {
    this.source = source;
    this.started = started;
    this.parts = parts;
    this.clock = clock;
    this.loadedMillis = clock.millis();
  }

  public synchronized ReloadResult reload() {
    if (closed) {
      return new ReloadResult(Status.UNAVAILABLE, "Weir is stopping.");
    }
    if (!source.rereadable()) {
      return refuse("Weir was not started with a --config file that can be read again.");
    }
    Config next;
    List<Runnable> changes;
    try {
      next = source.load();
      changes = parts.stream().map(part -> part.prepare(next)).toList();
    } catch (ConfigException mistakes) {
      return refuse(String.valueOf(mistakes.getMessage()));
    }
    changes.forEach(Runnable::run);
    awaitingRestart = keysNeedingRestart(next);
    return accept();
  }

  public void addTo(SelfMetrics metrics) {
    String reloads = "weir_config_reloads_total";
    String help = "Reloads of the configuration.";
    metrics.counter(reloads, help, applied::get, "result", "applied");
    metrics.counter(reloads, help, refused::get, "result", "refused");
    metrics.gauge(
        "weir_config_last_reload_successful",
        "0 while the file is not the configuration that is running.",
        () -> lastApplied ? 1 : 0);
    metrics.gauge(
        "weir_config_last_reload_success_timestamp_seconds",
        "When the running configuration was loaded.",
        () -> loadedMillis / 1000.0);
    metrics.gauge(
        "weir_config_keys_awaiting_restart",
        "Changed keys that take effect at the next start.",
        () -> awaitingRestart.size());
  }

  /** Waits for a reload under way, and turns later ones away. */
  @Override
  public synchronized void close() {
    closed = true;
  }

  private List<String> keysNeedingRestart(Config next) {
    return Stream.concat(Stream.of(ADMIN), parts.stream().flatMap(p -> p.fixedKeys().stream()))
        .filter(key -> key.differs(started, next))
        .map(FixedKey::name)
        .distinct()
        .toList();
  }

  private ReloadResult accept() {
    applied.incrementAndGet();
    parts.forEach(part -> part.reloadEnded("", awaitingRestart));
    lastApplied = true;
    loadedMillis = clock.millis();
    String message = "Reloaded " + source.name() + ".";
    if (awaitingRestart.isEmpty()) {
      LOG.info(message);
    } else {
      message +=
          " These keep their old values until a restart: "
              + String.join(", ", awaitingRestart)
              + ".";
      LOG.warn(message);
    }
    return new ReloadResult(Status.APPLIED, message);
  }

  private ReloadResult refuse(String why) {
    refused.incrementAndGet();
    lastApplied = false;
    parts.forEach(part -> part.reloadEnded(why, awaitingRestart));
    String message = "Not reloaded; the configuration from before is still running.\n" + why;
    LOG.error(message);
    return new ReloadResult(Status.REFUSED, message);
  }
}
