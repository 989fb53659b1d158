package dev.weir.cli.collector;

import dev.weir.loadtest.process.Child;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.WeirProcess;
import dev.weir.loadtest.process.WeirProcess.Listener;
import dev.weir.loadtest.process.Workspace;
import java.util.List;
import java.util.Map;

/**
 * A real OpenTelemetry Collector with two pipelines, each for a tenant named after its exporter.
 * Batching, retries and queues are the Collector's defaults.
 *
 * @param ports where each tenant's pipeline takes OTLP over HTTP
 */
record Collector(Child process, Map<String, Integer> ports) {
  static final List<String> TENANTS = List.of("grpc", "http");

  private static final String CONFIG =
      """
      receivers:
        otlp/grpc: {protocols: {http: {endpoint: '%s'}}}
        otlp/http: {protocols: {http: {endpoint: '%s'}}}
      processors:
        batch:
      exporters:
        otlp/weir:
          endpoint: dns:///%s
          balancer_name: round_robin
          tls: {insecure: true}
          headers: {X-Scope-OrgID: grpc}
        otlphttp/weir:
          endpoint: http://%s
          headers: {X-Scope-OrgID: http}
      service:
        telemetry: {metrics: {level: none}}
        pipelines:
          metrics/grpc: {receivers: [otlp/grpc], processors: [batch], exporters: [otlp/weir]}
          metrics/http: {receivers: [otlp/http], processors: [batch], exporters: [otlphttp/weir]}
      """;

  static Collector start(Workspace workspace, WeirProcess router) {
    Map<String, Integer> ports = Map.of("grpc", Loopback.freePort(), "http", Loopback.freePort());
    String config =
        CONFIG.formatted(
            Loopback.address(ports.get("grpc")),
            Loopback.address(ports.get("http")),
            Loopback.address(router.port(Listener.OTLP_GRPC)),
            Loopback.address(router.port(Listener.HTTP)));
    List<String> command =
        List.of(
            System.getenv("WEIR_TEST_OTELCOL"),
            "--config=" + workspace.write("collector.yaml", config));
    return new Collector(workspace.start("collector", command, Map.of()), ports);
  }

  boolean listening() {
    process.requireAlive();
    return ports.values().stream().allMatch(port -> Loopback.get(port, "/").status() != 0);
  }
}
