package dev.weir.cli.tier;

import dev.weir.cli.process.Role;

public final class Roles {
  public static Role both() {
    return new Role("x", c -> java.util.List.of());
  }

  public static Role router() {
    return both();
  }

  public static Role aggregator(int i) {
    return both();
  }
}
