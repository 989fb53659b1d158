package dev.weir.query.internal.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Suppliers;
import com.google.common.base.Throwables;
import dev.weir.cli.usage.report.Json;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.config.StoreAccess;
import dev.weir.query.internal.source.RulesApi;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Asks the gateways of {@code impact.gateways} how they are doing, for the page. Safe on any
 * thread.
 */
public final class GatewayReports {
  private static final int TIMEOUT_MILLIS = 2000;

  /** Either a status or a problem. */
  public record Report(String name, @Nullable GatewayStatus status, @Nullable String problem) {}

  private final Supplier<List<Report>> latest;

  public GatewayReports(Supplier<List<StoreAccess>> gateways) {
    latest =
        Suppliers.memoizeWithExpiration(
            () -> gateways.get().stream().map(GatewayReports::ask).toList(), Duration.ofSeconds(2));
  }

  public List<Report> get() {
    return latest.get();
  }

  private static Report ask(StoreAccess gateway) {
    String name = gateway.url().getAuthority();
    try {
      String answer = RulesApi.fetch(gateway.url().resolve("../gateway"), gateway, TIMEOUT_MILLIS);
      GatewayStatus status = Json.read(answer.getBytes(UTF_8), GatewayStatus.class);
      return status == null || status.maxRunning() == 0
          ? new Report(name, null, "it is no gateway's admin listener")
          : new Report(name, status, null);
    } catch (IOException | MalformedException e) {
      return new Report(name, null, String.valueOf(Throwables.getRootCause(e).getMessage()));
    }
  }
}
