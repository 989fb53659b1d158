package dev.weir.loadtest.demo;

/** What the shop measures: the name its code uses, the name in the store, and how it travels. */
enum ShopMetric {
  REQUESTS("http.requests", "http_requests_total", "OTLP gRPC, cumulative"),
  LATENCY("http.duration", "http_duration_seconds", "OTLP gRPC, histogram"),
  ORDERS("orders.placed", "orders_placed_total", "OTLP HTTP, delta"),
  CACHE_HITS("cache.hits", "cache_hits", "DogStatsD"),
  FAILURES("payment.failures", "payment_failures_total", "OTLP gRPC, sparse");

  final String instrument;
  final String storedName;
  final String source;

  ShopMetric(String instrument, String storedName, String source) {
    this.instrument = instrument;
    this.storedName = storedName;
    this.source = source;
  }
}
