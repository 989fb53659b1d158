package dev.weir.cli.reload;

import dev.weir.cli.reload.ConfigSource.Revision;
import dev.weir.common.time.Agent;
import java.util.Optional;

/**
 * Asks for a reload when the file has changed and then stayed still for one poll. It polls because
 * change events miss swapped links and network file systems.
 */
public final class ConfigWatcher implements Agent {
  public static final long POLL_MILLIS = 1_000;

  private final ConfigSource source;
  private final Runnable reload;
  private Optional<Revision> previous = Optional.empty();

  public ConfigWatcher(ConfigSource source, Runnable reload) {
    this.source = source;
    this.reload = reload;
  }

  @Override
  public int doWork() {
    Optional<Revision> now = source.revision();
    // A file that is missing or empty is most likely being written; only a signal loads that.
    boolean settled = now.equals(previous) && now.filter(file -> file.bytes() > 0).isPresent();
    previous = now;
    if (settled && !now.equals(source.lastRead())) {
      reload.run();
    }
    return 0;
  }
}
