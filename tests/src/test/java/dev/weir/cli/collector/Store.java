package dev.weir.cli.collector;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.weir.common.Http;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.Workspace;
import java.io.IOException;
import java.net.URLEncoder;
import java.util.List;
import java.util.Map;

/** A real store on loopback. */
public record Store(int port, String writePath, String queryPath) {
  private static final String MIMIR =
      """
      usage_stats: {enabled: false}
      server:
        http_listen_address: 127.0.0.1
        http_listen_port: %1$d
        grpc_listen_address: 127.0.0.1
        grpc_listen_port: %2$d
      memberlist: {bind_addr: [127.0.0.1], advertise_addr: 127.0.0.1, bind_port: %3$d}
      activity_tracker: {filepath: ''}
      blocks_storage:
        backend: filesystem
        filesystem: {dir: '%4$s/blocks'}
        bucket_store: {sync_dir: '%4$s/sync'}
        tsdb: {dir: '%4$s/tsdb'}
      ruler_storage: {backend: filesystem, filesystem: {dir: '%4$s/rules'}}
      ruler: {rule_path: '%4$s/ruler', ring: {instance_addr: 127.0.0.1}}
      compactor: {data_dir: '%4$s/compactor', sharding_ring: {instance_addr: 127.0.0.1}}
      distributor: {ring: {instance_addr: 127.0.0.1}}
      ingester: {ring: {instance_addr: 127.0.0.1, replication_factor: 1}}
      store_gateway: {sharding_ring: {instance_addr: 127.0.0.1, replication_factor: 1}}
      frontend: {address: 127.0.0.1}
      query_scheduler: {ring: {instance_addr: 127.0.0.1}}
      """;

  public static Store prometheus(Workspace workspace, String program) {
    return prometheus(workspace, "prometheus", program);
  }

  public static Store prometheus(Workspace workspace, String name, String program) {
    int port = Loopback.freePort();
    List<String> command =
        List.of(
            program,
            "--config.file=" + workspace.write(name + ".yaml", "{}\n"),
            "--storage.tsdb.path=" + workspace.path(name),
            "--web.listen-address=" + Loopback.address(port),
            "--web.enable-remote-write-receiver");
    workspace.start(name, command, Map.of()).awaitReady(port, "/-/ready");
    return new Store(port, "/api/v1/write", "/api/v1/query");
  }

  static Store mimir(Workspace workspace, String program) {
    int port = Loopback.freePort();
    String config =
        MIMIR.formatted(port, Loopback.freePort(), Loopback.freePort(), workspace.path("mimir"));
    List<String> command =
        List.of(program, "-config.file=" + workspace.write("mimir.yaml", config));
    workspace.start("mimir", command, Map.of()).awaitReady(port, "/ready");
    return new Store(port, "/api/v1/push", "/prometheus/api/v1/query");
  }

  public String writeUrl() {
    return Loopback.url(port, writePath);
  }

  /** The value of the first series that the query gives, or NaN when it gives none. */
  public double query(String tenant, String promql) throws IOException {
    return result(tenant, promql).at("/0/value/1").asDouble(Double.NaN);
  }

  /** All the series that the query gives. */
  public JsonNode result(String tenant, String promql) throws IOException {
    Http.Answer answer =
        new Http(port)
            .get(queryPath + "?query=" + URLEncoder.encode(promql, UTF_8), "X-Scope-OrgID", tenant);
    assertThat(answer.status()).as(answer.body()).isEqualTo(200);
    return new ObjectMapper().readTree(answer.body()).at("/data/result");
  }
}
