package dev.weir.loadtest.demo;

import static io.opentelemetry.api.common.AttributeKey.stringKey;

import com.google.common.collect.EnumMultiset;
import com.google.common.collect.Multiset;
import com.timgroup.statsd.StatsDClient;
import dev.weir.loadtest.clients.OtelPod;
import dev.weir.loadtest.clients.OtelPod.Wire;
import dev.weir.loadtest.clients.StatsdPods;
import dev.weir.loadtest.process.WeirProcess;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.sdk.metrics.data.AggregationTemporality;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** A small shop whose pods report to a router, and which counts for itself what they did. */
final class Shop implements AutoCloseable {
  private static final int WEB_PODS = 16;
  private static final int CHECKOUT_PODS = 8;
  private static final int CACHE_PODS = 6;
  static final int PODS = WEB_PODS + CHECKOUT_PODS + CACHE_PODS;

  private static final List<String> ROUTES =
      List.of("/", "/search", "/item", "/cart", "/pay", "/account");
  private static final List<String> COUNTRIES = List.of("br", "de", "in", "jp", "us");
  private static final List<String> CACHES = List.of("pages", "prices", "sessions");
  private static final double FAILURE_CHANCE = 0.1;

  private final WeirProcess router;
  private final RawSeries raw = new RawSeries();
  private final Random random = new Random();
  private final Multiset<ShopMetric> sent = EnumMultiset.create(ShopMetric.class);
  private final List<OtelPod> web = new ArrayList<>();
  private final List<OtelPod> checkout = new ArrayList<>();
  private final List<StatsDClient> caches = new ArrayList<>();
  private int podsStarted;

  Shop(WeirProcess router) {
    this.router = router;
    for (int i = 0; i < WEB_PODS; i++) {
      web.add(webPod());
    }
    for (int i = 0; i < CHECKOUT_PODS; i++) {
      checkout.add(pod("checkout", Wire.HTTP, AggregationTemporality.DELTA));
    }
    for (int i = 0; i < CACHE_PODS; i++) {
      caches.add(StatsdPods.connect(router, "cache", "cache-" + i));
    }
  }

  /** Every pod does a second's work and reports it. */
  void work() {
    web.forEach(this::serveRequests);
    checkout.forEach(this::takeOrders);
    for (int i = 0; i < caches.size(); i++) {
      serveFromCache(i);
    }
    web.forEach(OtelPod::export);
    checkout.forEach(OtelPod::export);
  }

  /** Replaces the oldest web pods with new ones, as a rolling deploy does. */
  void replaceWebPods(int count) {
    for (int i = 0; i < count; i++) {
      web.remove(0).close();
      web.add(webPod());
    }
  }

  int sent(ShopMetric metric) {
    return sent.count(metric);
  }

  RawSeries raw() {
    return raw;
  }

  @Override
  public void close() {
    web.forEach(OtelPod::close);
    checkout.forEach(OtelPod::close);
    caches.forEach(StatsDClient::close);
  }

  private OtelPod webPod() {
    return pod("web", Wire.GRPC, AggregationTemporality.CUMULATIVE);
  }

  private OtelPod pod(String service, Wire wire, AggregationTemporality temporality) {
    return new OtelPod(
        service,
        service + "-" + podsStarted++,
        OtelPod.exporter(router, wire, temporality),
        raw::note);
  }

  private void serveRequests(OtelPod pod) {
    var latency = pod.meter().histogramBuilder(ShopMetric.LATENCY.instrument).setUnit("s").build();
    for (int left = 50 + random.nextInt(100); left > 0; left--) {
      Attributes route = Attributes.of(stringKey("route"), oneOf(ROUTES));
      String status = random.nextInt(10) == 0 ? "404" : "200";
      count(pod, ShopMetric.REQUESTS, route.toBuilder().put("status", status).build());
      latency.record(0.04 * Math.exp(random.nextGaussian() / 2), route);
      sent.add(ShopMetric.LATENCY);
    }
    if (random.nextDouble() < FAILURE_CHANCE) {
      count(pod, ShopMetric.FAILURES, Attributes.empty());
    }
  }

  private void takeOrders(OtelPod pod) {
    for (int left = random.nextInt(12); left > 0; left--) {
      count(pod, ShopMetric.ORDERS, Attributes.of(stringKey("country"), oneOf(COUNTRIES)));
    }
  }

  private void serveFromCache(int pod) {
    for (String cache : CACHES) {
      int hits = 1 + random.nextInt(200);
      caches.get(pod).count(ShopMetric.CACHE_HITS.instrument, hits, "cache:" + cache);
      raw.note(ShopMetric.CACHE_HITS.instrument, List.of(pod, cache), hits);
      sent.add(ShopMetric.CACHE_HITS, hits);
    }
  }

  private void count(OtelPod pod, ShopMetric metric, Attributes attributes) {
    pod.meter().counterBuilder(metric.instrument).build().add(1, attributes);
    sent.add(metric);
  }

  private String oneOf(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
