package com.example.shop;

import com.example.shop.metrics.CartCheckoutItems;
import com.example.shop.metrics.HttpLatencySeconds;
import com.example.shop.metrics.HttpRequests;
import com.example.shop.metrics.Outcome;
import com.example.shop.metrics.Workers;
import dev.weir.client.Counter;
import dev.weir.client.MetricsClient;
import dev.weir.client.export.Exporter;
import dev.weir.client.export.OtlpExporter;
import dev.weir.client.export.PrometheusExporter;
import dev.weir.client.export.StatsdExporter;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;

/** Serves made-up requests until it is stopped, then prints its own tally and Prometheus's text. */
public final class Shop {
  private static final int THREADS = 12;
  private static final List<String> ROUTES = List.of("/", "/search", "/cart", "/checkout");
  private static final Counter ITEMS_WITHOUT_COUPON = CartCheckoutItems.bind(null);

  private final ExecutorService workers = Executors.newFixedThreadPool(THREADS);
  private final LongAdder requests = new LongAdder();
  private final LongAdder items = new LongAdder();

  public static void main(String[] args) {
    if (args.length != 2 || !List.of("otlp", "statsd").contains(args[0])) {
      System.err.println("usage: Shop otlp http://localhost:4318, or Shop statsd localhost:8125");
      System.exit(2);
    }
    Exporter weir =
        args[0].equals("otlp")
            ? OtlpExporter.builder().endpoint(args[1]).namespace("shop").service("shop").build()
            : StatsdExporter.udp(args[1]).namespace("shop").build();
    PrometheusExporter prometheus = PrometheusExporter.builder().namespace("shop").build();
    MetricsClient client =
        MetricsClient.builder()
            .exporter(weir)
            .exporter(prometheus)
            .flushInterval(Duration.ofSeconds(1))
            .closeAtExit(false) // the workers have to stop first
            .init();

    var shop = new Shop();
    Runnable exit =
        () -> {
          shop.stop();
          client.close();
          System.out.println("# requests=" + shop.requests + " items=" + shop.items);
          System.out.print(prometheus.text());
        };
    Runtime.getRuntime().addShutdownHook(new Thread(exit));
    shop.start();
  }

  private void start() {
    Workers.record(THREADS);
    for (int i = 0; i < THREADS; i++) {
      workers.execute(
          () -> {
            while (!workers.isShutdown()) {
              serve(ThreadLocalRandom.current());
              LockSupport.parkNanos(1_000_000);
            }
          });
    }
  }

  private void serve(ThreadLocalRandom random) {
    String route = ROUTES.get(random.nextInt(ROUTES.size()));
    Outcome outcome = random.nextInt(100) == 0 ? Outcome.FAILED : Outcome.OK;
    HttpRequests.record(route, outcome);
    HttpLatencySeconds.record(route, outcome, 0.05 * Math.exp(random.nextGaussian()));
    requests.increment();

    if (route.equals("/checkout")) {
      int sold = random.nextInt(1, 6);
      if (random.nextInt(10) == 0) {
        CartCheckoutItems.record("WINTER", sold);
      } else {
        ITEMS_WITHOUT_COUPON.record(sold);
      }
      items.add(sold);
    }
  }

  private void stop() {
    workers.shutdown();
    try {
      workers.awaitTermination(10, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
