package dev.weir.cli.e2e;

import com.timgroup.statsd.StatsDClient;
import dev.weir.cli.Jvm;
import dev.weir.loadtest.clients.OtelPod;
import dev.weir.loadtest.clients.StatsdPods;
import dev.weir.loadtest.process.Cluster;
import dev.weir.loadtest.process.Launcher;
import dev.weir.loadtest.process.WeirProcess;
import dev.weir.loadtest.process.Workspace;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.metrics.Meter;
import io.opentelemetry.sdk.metrics.data.AggregationTemporality;
import java.util.Locale;
import java.util.Map;

/** The same known work, reported by each real client library to a router and two aggregators. */
final class RealClients {
  static final int PODS = 3;
  static final int ROUTES = 10;
  private static final int REPORTS = 4;

  /** Each pod serves this many requests, which take 1, 2, 3 and so on milliseconds. */
  static final int REQUESTS_PER_POD = 1000;

  static final int REQUESTS = PODS * REQUESTS_PER_POD;
  static final int TOTAL_MILLIS = PODS * REQUESTS_PER_POD * (REQUESTS_PER_POD + 1) / 2;

  /** Each pod fails once, after it has been reporting for a while. */
  static final int FAILURES = PODS;

  /** Each pod's queue ends at this depth. */
  static final int QUEUE_DEPTH = 7;

  enum Client {
    GRPC_CUMULATIVE,
    GRPC_DELTA,
    HTTP_CUMULATIVE,
    HTTP_DELTA,
    DOGSTATSD;

    String requests() {
      return prefix() + (this == DOGSTATSD ? "_requests" : "_requests_total");
    }

    String failures() {
      return prefix() + (this == DOGSTATSD ? "_failures" : "_failures_total");
    }

    String latency() {
      return prefix() + (this == DOGSTATSD ? "_latency" : "_latency_milliseconds");
    }

    String queue() {
      return prefix() + "_queue";
    }

    private String prefix() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private RealClients() {}

  /** Starts a cluster that writes to the URL, and returns when every client has reported. */
  static Cluster run(Workspace workspace, String remoteWriteUrl) {
    // Gauges are held for as long as the slowest machine needs to get to the checks.
    String settings =
        """
        interval: 1s
        stale_after: 30m
        gauge_hold: 30m
        remote_write: [{url: "%s"}]
        """
            .formatted(remoteWriteUrl);
    Cluster cluster = Cluster.start(workspace, new Launcher(Jvm.WEIR, Map.of()), 1, 2, settings);
    for (Client client : Client.values()) {
      for (int pod = 0; pod < PODS; pod++) {
        if (client == Client.DOGSTATSD) {
          reportByStatsd(client, cluster.router(0), "pod-" + pod);
        } else {
          reportByOtlp(client, cluster.router(0), "pod-" + pod);
        }
      }
    }
    return cluster;
  }

  private static void reportByOtlp(Client client, WeirProcess router, String instance) {
    var wire = client.name().startsWith("GRPC") ? OtelPod.Wire.GRPC : OtelPod.Wire.HTTP;
    var temporality =
        client.name().endsWith("DELTA")
            ? AggregationTemporality.DELTA
            : AggregationTemporality.CUMULATIVE;
    var exporter = OtelPod.exporter(router, wire, temporality);
    try (var pod = new OtelPod("shop", instance, exporter, metric -> {})) {
      Meter meter = pod.meter();
      var requests = meter.counterBuilder(client.prefix() + ".requests").build();
      var latency = meter.histogramBuilder(client.prefix() + ".latency").setUnit("ms").build();
      var queue = meter.upDownCounterBuilder(client.prefix() + ".queue").build();
      queue.add(QUEUE_DEPTH + 5);
      for (int request = 1; request <= REQUESTS_PER_POD; request++) {
        requests.add(1, Attributes.builder().put("http.route", route(request)).build());
        latency.record(request);
        if (request % (REQUESTS_PER_POD / REPORTS) == 0) {
          pod.export();
        }
      }
      queue.add(-5);
      meter.counterBuilder(client.prefix() + ".failures").build().add(1);
      pod.export();
    }
  }

  private static void reportByStatsd(Client client, WeirProcess router, String instance) {
    try (StatsDClient pod = StatsdPods.connect(router, "shop", instance)) {
      for (int request = 1; request <= REQUESTS_PER_POD; request++) {
        pod.increment(client.prefix() + ".requests", "http_route:" + route(request));
        pod.distribution(client.prefix() + ".latency", request);
      }
      pod.gauge(client.prefix() + ".queue", QUEUE_DEPTH);
      pod.increment(client.prefix() + ".failures");
    }
  }

  private static String route(int request) {
    return "/r" + request % ROUTES;
  }
}
