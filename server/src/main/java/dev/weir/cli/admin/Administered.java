package dev.weir.cli.admin;

import dev.weir.cli.reload.ReloadResult;
import dev.weir.cli.usage.Insight;
import dev.weir.query.internal.gateway.Gateway;
import dev.weir.query.internal.gateway.GatewayReports;
import java.util.List;
import java.util.Optional;

/** The process, as the admin listener sees it. Safe on any thread, from before it has started. */
public interface Administered {
  boolean ready();

  ReloadResult reload();

  /** In the Prometheus text format. */
  String metrics();

  /** In the Prometheus text format; empty where this process keeps none. */
  Optional<String> rollups();

  /** Empty where this process runs none. */
  default Optional<Gateway> gateway() {
    return Optional.empty();
  }

  /** The gateways of other processes, as far as the configuration names them. */
  default List<GatewayReports.Report> gateways() {
    return List.of();
  }

  /** Empty until the process has started. */
  Optional<Insight> insight();
}
