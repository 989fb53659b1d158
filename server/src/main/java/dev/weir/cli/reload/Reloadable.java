package dev.weir.cli.reload;

import dev.weir.common.config.Config;
import java.util.List;

/** A part of the process that follows the configuration. */
public interface Reloadable {
  /**
   * Does all that can fail, and changes nothing until the result is run.
   *
   * @throws dev.weir.common.config.ConfigException when this part cannot work with {@code next}
   */
  Runnable prepare(Config next);

  /** The settings that this part reads only when it starts. */
  List<FixedKey> fixedKeys();

  /**
   * Learns how a reload ended.
   *
   * @param refusal empty if it was applied
   * @param awaitingRestart the changed keys that keep their old values
   */
  default void reloadEnded(String refusal, List<String> awaitingRestart) {}
}
