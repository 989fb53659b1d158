package dev.weir.cli.reload;

import dev.weir.common.config.Config;
import java.util.function.Function;

/** A key whose change takes a restart. */
public record FixedKey(String name, Function<Config, Object> value) {
  boolean differs(Config started, Config next) {
    return !value.apply(started).equals(value.apply(next));
  }
}
