package dev.weir.cli.process;

import dev.weir.cli.reload.Reloadable;
import java.util.Optional;

/** A running router or aggregator. */
public interface Tier extends Reloadable {
  /** Whether it can take traffic. Never depends on another process. */
  boolean ready();

  /** The newest rollups as Prometheus text, where this tier keeps them. */
  default Optional<String> rollups() {
    return Optional.empty();
  }
}
