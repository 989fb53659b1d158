package dev.weir.loadtest.clients;

import com.timgroup.statsd.NonBlockingStatsDClientBuilder;
import com.timgroup.statsd.StatsDClient;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.WeirProcess;

/** Instances of a service on Datadog's StatsD client. */
public final class StatsdPods {
  private StatsdPods() {}

  /** A client that sends to the router over UDP, and tags every line with service and pod. */
  public static StatsDClient connect(WeirProcess router, String service, String pod) {
    return new NonBlockingStatsDClientBuilder()
        .hostname(Loopback.HOST)
        .port(router.port(WeirProcess.Listener.STATSD_UDP))
        .constantTags("service:" + service, "pod:" + pod)
        .enableTelemetry(false)
        .originDetectionEnabled(false)
        .aggregationFlushInterval(200)
        .blocking(true)
        .build();
  }
}
