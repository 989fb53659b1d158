package dev.weir.cli.simulation;

import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.metrics.v1.AggregationTemporality;
import io.opentelemetry.proto.metrics.v1.ExponentialHistogram;
import io.opentelemetry.proto.metrics.v1.ScopeMetrics;
import io.opentelemetry.proto.metrics.v1.Sum;
import java.util.List;
import java.util.Map;

/** A sender that resends each request, through any router, until it is acknowledged. */
final class Pod {
  private static final int ROUTES = 6;
  private static final long NANOS = 1_000_000;
  private static final AggregationTemporality CUMULATIVE =
      AggregationTemporality.AGGREGATION_TEMPORALITY_CUMULATIVE;
  private static final AggregationTemporality DELTA =
      AggregationTemporality.AGGREGATION_TEMPORALITY_DELTA;

  private final World world;
  private final List<SimulatedRouter> routers;
  private final Map<String, Double> counted;
  private final String name;
  private final String tenant;
  private final long startNanos;
  private final long[] totals = new long[ROUTES];
  private final long inherited;
  int earliestResendMillis = 200;
  long clockAheadMillis;
  private long reportedNanos;
  private boolean waiting;

  /**
   * @param counted what {@code increase()} should give, by series; the pod adds to it
   * @param veteran whether it is much older than Weir, so that its first report is only a baseline
   */
  Pod(
      World world,
      List<SimulatedRouter> routers,
      Map<String, Double> counted,
      String name,
      boolean veteran) {
    this(world, routers, counted, name, veteran, 0);
  }

  Pod(
      World world,
      List<SimulatedRouter> routers,
      Map<String, Double> counted,
      String name,
      boolean veteran,
      long clockAheadMillis) {
    this.clockAheadMillis = clockAheadMillis;
    this.world = world;
    this.routers = routers;
    this.counted = counted;
    this.name = name;
    this.tenant = world.oneOf(List.of("red", "blue"));
    this.startNanos =
        (world.clock.millis() + clockAheadMillis - (veteran ? 86_400_000 : 1)) * NANOS;
    this.inherited = veteran ? 1_000_000 : 0;
  }

  boolean isWaiting() {
    return waiting;
  }

  /** Counts some more and reports it, unless the last report has yet to be acknowledged. */
  void report() {
    long nowNanos = (world.clock.millis() + clockAheadMillis) * NANOS;
    if (waiting || nowNanos == reportedNanos) {
      return;
    }
    boolean baseline = inherited > 0 && reportedNanos == 0;
    Sum.Builder running =
        Sum.newBuilder().setIsMonotonic(true).setAggregationTemporality(CUMULATIVE);
    Sum.Builder stepped = Sum.newBuilder().setIsMonotonic(true).setAggregationTemporality(DELTA);
    ExponentialHistogram.Builder sizes =
        ExponentialHistogram.newBuilder().setAggregationTemporality(CUMULATIVE);
    for (int route = 0; route < ROUTES; route++) {
      int step = baseline ? 0 : world.between(1, 5);
      totals[route] += step;
      long total = inherited + totals[route];
      KeyValue label = attribute("route", "r" + route);
      running
          .addDataPointsBuilder()
          .addAttributes(label)
          .setStartTimeUnixNano(startNanos)
          .setTimeUnixNano(nowNanos)
          .setAsInt(total);
      stepped
          .addDataPointsBuilder()
          .addAttributes(label)
          .setStartTimeUnixNano(nowNanos - 1)
          .setTimeUnixNano(nowNanos)
          .setAsInt(step);
      sizes
          .addDataPointsBuilder()
          .addAttributes(label)
          .setStartTimeUnixNano(startNanos)
          .setTimeUnixNano(nowNanos)
          .setCount(total)
          .setSum(3.0 * total)
          .getPositiveBuilder()
          .setOffset(1)
          .addBucketCounts(total);
      for (String metric :
          step == 0 ? List.<String>of() : List.of("running_total", "stepped_total", "size")) {
        counted.merge(tenant + " " + metric + " shop r" + route, (double) step, Double::sum);
      }
    }
    ExportMetricsServiceRequest.Builder request = ExportMetricsServiceRequest.newBuilder();
    var resource = request.addResourceMetricsBuilder();
    resource
        .getResourceBuilder()
        .addAttributes(attribute("service.name", "shop"))
        .addAttributes(attribute("service.instance.id", name));
    ScopeMetrics.Builder scope = resource.addScopeMetricsBuilder();
    scope.addMetricsBuilder().setName("running").setSum(running);
    scope.addMetricsBuilder().setName("stepped").setSum(stepped);
    scope.addMetricsBuilder().setName("size").setExponentialHistogram(sizes);
    reportedNanos = nowNanos;
    waiting = true;
    send(request.build().toByteArray(), nowNanos);
  }

  private void send(byte[] body, long ofReportNanos) {
    if (waiting && ofReportNanos == reportedNanos) {
      world.oneOf(routers).export(tenant, body, () -> waiting &= ofReportNanos != reportedNanos);
      world.after(world.between(earliestResendMillis, 3_000), () -> send(body, ofReportNanos));
    }
  }

  private static KeyValue attribute(String key, String value) {
    return KeyValue.newBuilder()
        .setKey(key)
        .setValue(AnyValue.newBuilder().setStringValue(value))
        .build();
  }
}
