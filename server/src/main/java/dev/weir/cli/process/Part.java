package dev.weir.cli.process;

import dev.weir.cli.reload.Reloadable;
import dev.weir.cli.usage.Insight;
import dev.weir.query.internal.gateway.Gateway;
import dev.weir.query.internal.gateway.GatewayReports;
import java.util.List;
import java.util.Optional;

/** A running piece of a process: a router, an aggregator, or what tells them the ring. */
public interface Part extends Reloadable {
  /** Whether it can take traffic. Never depends on another process. */
  default boolean ready() {
    return true;
  }

  /** The cluster's usage, where this part can tell it. */
  default Optional<Insight> insight() {
    return Optional.empty();
  }

  /** The query gateway, where this part is one. */
  default Optional<Gateway> gateway() {
    return Optional.empty();
  }

  /** The gateways of other processes, where this part follows them. */
  default List<GatewayReports.Report> gateways() {
    return List.of();
  }

  /** The newest rollups as Prometheus text, where this part keeps them. */
  default Optional<String> rollups() {
    return Optional.empty();
  }
}
